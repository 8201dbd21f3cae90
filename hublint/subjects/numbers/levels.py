"""A forecast's nearest step beside what was observed just before it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hublint.base.derived import derived
from hublint.hub.hub import Hub
from hublint.hub.model import TARGET, Round
from hublint.hub.observations.histories import STALE_DAYS, History, observed_before
from hublint.hub.observations.labels import unit_of
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.outlook import Outlook, outlook_of
from hublint.table.arrays import Codes, Floats
from hublint.table.column import Cell

RECENT_POINTS = 3
_LONG_GAP_DAYS = 21
_FEW, _OUT_OF_SEASON = 3.0, 0.2


@dataclass
class Level:
    """One target, in one age group or the like. Each array has an entry for each location."""

    outlook: Outlook
    series: Codes
    histories: list[History]
    recent: Floats
    """Locations by the last few observations, the latest last. A short history is padded with its first."""
    floor: float
    slack: float
    """How much further off a forecast must be, because its team may have seen other data or none so recent."""

    def __post_init__(self) -> None:
        outlook, at = self.outlook, (self.series, self.outlook.nearest[self.series])
        self.target = outlook.target(int(self.series[0]))
        self.locations = list(map(outlook.location, self.series.tolist()))
        self.rows, self.ahead = outlook.rows[at], outlook.ahead[at]
        self.low, self.predicted, self.high = outlook.low[at], outlook.centre[at], outlook.high[at]
        self.observed: Floats = self.recent.mean(axis=1)

    def ratios(self, above: Floats, below: Floats) -> Floats:
        """Of two amounts that may be next to nothing."""
        return (np.maximum(above, 0) + self.floor) / (np.maximum(below, 0) + self.floor)


def noise_floor(round: Round, target: Cell, typical: float) -> float:
    """Amounts below this are mostly noise: a few admissions, or a sliver of the usual share."""
    return _FEW if unit_of(round, target) == "count" else max(0.1 * typical, 1e-12)


def history_of(hub: Hub, round: Round, names: Mapping[str, Cell]) -> History | None:
    observed = observed_before(hub, round).by_target.get(names.get(TARGET))
    return observed.history(round, names) if observed else None


@derived
def levels(forecast: Forecast) -> list[Level]:
    """Raises `NotDownloaded` if a partial clone lacks the observations."""
    hub, round, outlook = forecast.submission.hub, forecast.round, outlook_of(forecast)
    if outlook is None or round.date is None:
        return []
    observations, today, found = observed_before(hub, round), round.date.toordinal(), []
    if observations.absent:
        raise observations.absent
    for panel in outlook.panels if observations.by_target else ():
        observed = observations.by_target.get(outlook.target(int(panel[0])))
        every = {series: observed.history(round, outlook.names(series)) for series in panel.tolist() if observed}
        fresh = {series: one for series, one in every.items() if one and one.days[-1] >= today - STALE_DAYS}
        if not (observed and fresh):
            continue
        series = np.array(list(fresh))
        last = (history.values[-RECENT_POINTS:].tolist() for history in fresh.values())
        recent = np.array([values[:1] * (RECENT_POINTS - len(values)) + values for values in last])
        gap = outlook.ahead[series[0], outlook.nearest[series[0]]] + today - observed.last_day.toordinal()
        if not gap > 2 * STALE_DAYS:
            # Out of season, everything is small beside what the series reaches.
            records = sorted(float(history.values.max()) for history in fresh.values())
            typical = max(float(recent.mean()), _OUT_OF_SEASON * records[len(records) // 2])
            floor = noise_floor(round, outlook.target(int(series[0])), typical)
            slack = 2 if observed.may_be_revised or gap > _LONG_GAP_DAYS else 1
            found.append(Level(outlook, series, list(fresh.values()), recent, floor, slack))
    return found
