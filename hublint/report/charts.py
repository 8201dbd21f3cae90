"""The charts of a forecast, as data for the page's script to draw."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import numpy as np

from hublint.base.dates import iso_date, week_end
from hublint.base.phrases import plain
from hublint.engine.findings import RatedFinding
from hublint.hub.model import HORIZON, LOCATION, SAMPLE, TARGET
from hublint.report.summaries import bands, probabilities
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.timeline import end_date_column, timeline_of
from hublint.subjects.numbers.levels import history_of
from hublint.subjects.numbers.neighbours import previous_forecast
from hublint.subjects.numbers.outlook import POINTS
from hublint.table.arrays import Mask, count
from hublint.table.column import Cell

AGE = "age_group"
_FACETS = (TARGET, LOCATION, AGE)
_SOURCES = ("quantile", SAMPLE, *POINTS)
"""Where a series is given in several ways, the first of these is drawn."""
_MOST_GROUPS = 400_000
_MOST_SERIES, _FEW = 40, 2
Json = dict[str, Any]


@dataclass(eq=False)
class _Chart:
    cells: dict[str, Cell]
    kind: str
    series: dict[str, dict[str, dict[Any, Any]]] = field(default_factory=dict)
    """By label and output type, the points of a series by their x."""
    findings: dict[str, str] = field(default_factory=dict)


class Charts:
    def __init__(self, forecast: Forecast) -> None:
        self._forecast = forecast
        self._timeline = timeline_of(forecast)
        self._end_column = end_date_column(forecast)
        self._charts: dict[tuple[Cell, ...], _Chart] = {}
        self._of_group: dict[int, _Chart] = {}
        levels, shares = bands(forecast), probabilities(forecast)
        blocks = forecast.groups.first
        # In the order of the file, which for locations is usually the hub's own.
        for group in np.argsort(forecast.blocks.first[blocks])[:_MOST_GROUPS].tolist():
            block = int(blocks[group])
            kind = forecast.blocks.cells[forecast.type_column].at(block)
            if not forecast.fit.empty_or_header[block] and kind in (*_SOURCES, "pmf", "cdf"):
                self._add(
                    group, block, kind, shares.get(group, {}) if kind in ("pmf", "cdf") else levels[group].tolist()
                )
        self.is_whole = forecast.groups.size <= _MOST_GROUPS

    def marking(self, findings: Iterable[RatedFinding]) -> Iterator[RatedFinding]:
        """Pass findings on, noting each on the charts that it singles out."""
        for found in findings:
            if found.finding.rows is not None and found.severity != "note":
                for chart in self._singled_out(found, found.finding.rows):
                    chart.findings[found.rule.name] = found.severity
            yield found

    def as_json(self) -> list[Json]:
        """Those with errors first, then those with warnings. The nation leads its states."""
        targets = list(dict.fromkeys(chart.cells.get(TARGET) for chart in self._charts.values()))

        def place(chart: _Chart) -> tuple[bool, bool, bool, int, bool]:
            urgency = ("error" not in chart.findings.values(), not chart.findings, chart.kind != "band")
            return *urgency, targets.index(chart.cells.get(TARGET)), chart.cells.get(LOCATION) != "US"

        earlier = previous_forecast(self._forecast)
        before = {} if earlier is None else Charts(earlier)._charts
        ordered = sorted(self._charts.items(), key=lambda pair: place(pair[1]))
        return [self._describe(chart, before.get(key)) for key, chart in ordered]

    def _singled_out(self, found: RatedFinding, rows: Mask) -> list[_Chart]:
        groups = self._forecast.groups.of_rows
        touched = {self._of_group[g]: None for g in np.flatnonzero(count(groups, rows)).tolist() if g in self._of_group}
        kinds = {(chart.kind, chart.cells.get(TARGET)) for chart in touched}
        alike = sum((chart.kind, chart.cells.get(TARGET)) in kinds for chart in self._charts.values())
        if len(touched) <= max(alike / 2, _FEW):
            return list(touched)
        # A mark on every chart says nothing. But a warning on whole distributions shows in the one that it quotes.
        quoted = self._of_group.get(int(groups.codes[rows.argmax()]))
        return [quoted] if quoted and found.severity == "warning" and found.finding.unit != "row" else []

    def _add(self, group: int, block: int, output_type: str, numbers: Any) -> None:
        cells = {name: column.at(block) for name, column in self._timeline.cells.items()}
        facets = {name: cells.pop(name) for name in _FACETS if name in cells}
        step, x = self._timeline.step[block], self._when(block)
        kind = output_type if output_type in ("pmf", "cdf") else "band" if x is not None else "interval"
        chart = self._charts.setdefault((kind, *facets.values()), _Chart(facets, kind))
        self._of_group[group] = chart
        label = " ".join(plain(cell) for cell in cells.values() if cell is not None)
        if isinstance(numbers, dict):
            label = (
                f"{label} {f'horizon {step:g}' if self._timeline.column == HORIZON else x}" if x is not None else label
            )
        points = chart.series.setdefault(label.strip(), {}).setdefault(output_type, {})
        points.update(
            {plain(id): [share] for id, share in numbers.items()} if isinstance(numbers, dict) else {x: numbers}
        )

    def _when(self, block: int) -> str | float | None:
        """The date that a block predicts, or else its step."""
        forecast, step = self._forecast, float(self._timeline.step[block])
        column = self._end_column
        if day := iso_date(forecast.blocks.cells[column].at(block)) if column else None:
            return str(day)
        if not abs(step) < 1000:
            return None
        start = forecast.round.date
        if start and not column and week_end(start) == start + timedelta(6):
            return str(start + timedelta(7 * step - 1))
        return None if column and self._timeline.column != HORIZON else step

    def _describe(self, chart: _Chart, before: _Chart | None) -> Json:
        round, series = self._forecast.round, _series(chart)
        is_dated = any(isinstance(x, str) for one in series for x in one["x"])
        target, location = round.target(chart.cells.get(TARGET)), chart.cells.get(LOCATION)
        return {
            "target": plain(chart.cells[TARGET]) if TARGET in chart.cells else "",
            "location": plain(location) + round.places.label(location) if LOCATION in chart.cells else "",
            "age": plain(chart.cells[AGE]) if AGE in chart.cells else "",
            "units": target.units if target and chart.kind in ("band", "interval") else "",
            "kind": chart.kind,
            "series": series,
            "observed": self._observed(chart) if is_dated else None,
            "previous": _series(before) if before and is_dated and chart.kind == "band" else [],
            "findings": chart.findings,
        }

    def _observed(self, chart: _Chart) -> Json | None:
        history = history_of(self._forecast.submission.hub, self._forecast.round, chart.cells)
        if not history or chart.kind != "band":
            return None
        days = [str(date.fromordinal(day)) for day in history.days[-12:].tolist()]
        return {"x": days, "y": list(map(_short, history.values[-12:].tolist()))}


def _series(chart: _Chart) -> list[Json]:
    series = []
    for label in sorted(chart.series)[:_MOST_SERIES]:
        by_type = chart.series[label]
        points = next(by_type[name] for name in (*_SOURCES, chart.kind) if name in by_type)
        xs = sorted(points, key=lambda x: (isinstance(x, str), x)) if chart.kind == "band" else list(points)
        columns = zip(*(points[x] for x in xs), strict=True)
        series.append({"label": label, "x": xs, "y": [list(map(_short, column)) for column in columns]})
    return series


def _short(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    value = float(f"{value:.4g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
