"""A forecast's nearest step beside what was observed just before it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hublint.base.derived import derived
from hublint.hub.hub import Hub
from hublint.hub.model import LOCATION, TARGET, Round
from hublint.hub.observations.histories import STALE_DAYS, History, observed_before
from hublint.hub.observations.labels import unit_of
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.numbers.outlook import Outlook, outlook_of
from hublint.table.arrays import Codes, Floats
from hublint.table.column import Cell

_LONG_GAP_DAYS = 21
_FEW, _OUT_OF_SEASON = 3.0, 0.2


@dataclass(eq=False)
class Level:
    """One target, in one age group or the like. Each array has an entry for each location."""

    outlook: Outlook
    series: Codes
    histories: list[History]
    recent: Floats
    """Locations by the last few observations, the latest last."""
    records: Floats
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
    target = names.get(TARGET)
    observed = observed_before(hub, round, frozenset([target])).by_target.get(target)
    return observed.history(names) if observed and observed.is_about(round, names) else None


@derived
def levels(forecast: Forecast) -> list[Level]:
    """Raises `NotDownloaded` if a partial clone lacks the observations."""
    hub, round, outlook = forecast.submission.hub, forecast.round, outlook_of(forecast)
    if outlook is None or round.date is None:
        return []
    targets = frozenset(outlook.target(int(panel[0])) for panel in outlook.panels)
    observations, today, found = observed_before(hub, round, targets), round.date.toordinal(), []
    if observations.absent:
        raise observations.absent
    for panel in outlook.panels if observations.by_target else ():
        observed = observations.by_target.get(outlook.target(int(panel[0])))
        if not (observed and observed.is_about(round, outlook.names(int(panel[0])))):
            continue
        if len(panel) > 1 and LOCATION not in observed.columns:
            continue
        every = {series: observed.history(outlook.names(series)) for series in panel.tolist()}
        fresh = {series: one for series, one in every.items() if one and one.last_day >= today - STALE_DAYS}
        if not fresh:
            continue
        series, histories = np.array(list(fresh)), list(fresh.values())
        recent, records = np.array([one.recent for one in histories]), np.array([one.record for one in histories])
        gap = outlook.ahead[series[0], outlook.nearest[series[0]]] + today - observed.last_day.toordinal()
        if not gap > 2 * STALE_DAYS:
            # Out of season, everything is small beside what the series reaches.
            typical = max(float(recent.mean()), _OUT_OF_SEASON * float(np.sort(records)[len(records) // 2]))
            floor = noise_floor(round, outlook.target(int(series[0])), typical)
            slack = 2 if observed.may_be_revised or gap > _LONG_GAP_DAYS else 1
            found.append(Level(outlook, series, histories, recent, records, floor, slack))
    return found
