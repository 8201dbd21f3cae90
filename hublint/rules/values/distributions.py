"""What makes a group's values a distribution: quantiles that rise, probabilities that sum to one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base.numbers import parse_number
from hublint.base.phrases import amount, listing, plain
from hublint.hub.model import Check
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.rules.values.numbers import config_bounds, sound_values
from hublint.subjects.forecast.falls import Fall, causes_of_falls
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.gaps import incomplete_blocks
from hublint.subjects.forecast.misdating import parted_pmfs, split_by_date
from hublint.table.arrays import Codes, Floats, Key, Mask, fold, group_by, mask_of, positions, sort_by, spread
from hublint.table.edits import Fix, SetValues
from hublint.table.table import VALUE

_PMF_TOLERANCE = 2.0**-26
_ROUNDING = 0.02
_HELP_WITH_FALLS = {
    Fall.SLIGHT: "values may not fall as the {} rises: sort them within each group",
    Fall.NOT_ACCUMULATED: "these sum to 1, like a pmf; a cdf is their running sum: cumsum() in pandas and R",
    Fall.BACKWARDS: "the values fall throughout: the {}s are in reverse order, or count from the upper tail",
    Fall.FAR: "this is more than a slight crossing: look for a mistyped value, or values joined to the wrong rows",
}


@rule(Scope.GROUP, fix="unsafe", timeless=True)
def quantile_order(forecast: Forecast) -> Iterator[Finding]:
    """A quantile is below the one before it, or a cdf falls. Ties are fine.

    Quantile regression, and rounding or smoothing each level on its own, can make quantiles cross.
    The fix sorts values that cross slightly. Values far out of order have another cause, which sorting would hide.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.25,14
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    for output_type in ("quantile", "cdf"):
        if (blocks := forecast.fit.of_type(output_type)).any():
            yield from _falling(forecast, output_type, blocks)


@rule(Scope.GROUP, fix="unsafe", timeless=True)
def pmf_sum(forecast: Forecast) -> Iterator[Finding]:
    """The probabilities of a pmf do not sum to 1.

    The hub allows an error of 1.5e-8, so probabilities rounded for display fail. The fix rescales a pmf that
    is within 0.02 of 1; one that is further off has another cause.

    ```csv
    2025-11-22,wk flu hosp trend,0,2025-11-22,01,pmf,decrease,0.333
    2025-11-22,wk flu hosp trend,0,2025-11-22,01,pmf,stable,0.333
    2025-11-22,wk flu hosp trend,0,2025-11-22,01,pmf,increase,0.333
    ```
    """
    blocks = forecast.fit.of_type("pmf")
    if not blocks.any():
        return
    if parted_pmfs(forecast).any():
        derived = listing(forecast.round.derived, "or")
        rows = forecast.blocks.first_rows(forecast.groups.key, parted_pmfs(forecast) & ~split_by_date(forecast))
        help = f"the hub sums each part on its own, so none sums to 1: give all the categories the same {derived}"
        yield Finding(
            lambda row: Message(f"the categories differ in {derived} for {forecast.describe(row)}", help), rows, VALUE
        )
    groups = forecast.groups.of_rows
    counted = forecast.groups.distinct_rows(blocks)
    sums = np.bincount(groups.codes[counted], forecast.values[counted], groups.size)
    off = forecast.groups.having(blocks) & (np.abs(sums - 1) > _PMF_TOLERANCE * sums)
    if not off.any():
        return
    # A group with a row missing, unknown or out of bounds is off for that reason.
    low, high = config_bounds(forecast)
    faulty = ~forecast.fit.valid | (forecast.blocks.lowest < low) | (forecast.blocks.highest > high)
    off &= ~forecast.groups.having(faulty | incomplete_blocks(forecast))

    def message_at(help: str, row: int) -> Message:
        total = f"{sums[groups.codes[row]]:.10g}"
        return Message(f"the probabilities sum to {total}, not 1, for {forecast.describe(row)}", help)

    slight = np.abs(sums - 1) <= _ROUNDING
    rows = counted & spread(off & slight, groups.codes)
    edit = SetValues(rows, lambda: np.round(forecast.values / np.where(slight, sums, 1)[groups.codes], 12), False)
    help = "this looks like rounding, and the hub allows only 1.5e-8: divide by the sum, and do not round after"
    yield Finding(partial(message_at, help), rows, VALUE, fix=Fix("rescale to sum to 1", edit, safe=False))
    help = "give each category its own probability, from 0 to 1: not a percentage, a count or a cumulative sum"
    yield Finding(partial(message_at, help), counted & spread(off & ~slight, groups.codes), VALUE)


@rule(Scope.TABLE)
def sum_to_one(forecast: Forecast) -> Iterator[Finding]:
    """Shares that must sum to 1 over a column do not, such as the proportions of all clades.

    ```toml
    [[checks]]
    rule = "sum-to-one"
    column = "location"
    where = { target = "wk inc flu hosp" }
    ```
    """
    if forecast.fit.invalid.any():
        return
    for check in forecast.round.checks_of("sum-to-one"):
        rows = positions(forecast.groups.distinct_rows(forecast.fit.selected(check)))
        others = [name for name in (*forecast.round.key_columns, forecast.type_column) if name != check.column]
        parents = group_by(forecast.blocks.keys(others), forecast.blocks.size)
        keys = [Key(parents.of[forecast.blocks.of[rows]], parents.size)]
        if check.column != forecast.round.id_column:
            keys.append(Key(forecast.groups.members.codes[rows], forecast.groups.members.size))
        wholes = group_by(keys, len(rows))
        sums = fold(np.add, wholes.key, forecast.values[rows], 0)
        off = np.abs(sums - 1) > (check.tolerance or _PMF_TOLERANCE)
        if off.any():
            firsts = rows[wholes.first[off]]
            message = partial(_sum_message, forecast, check, firsts, sums[off])
            yield Finding(message, mask_of(firsts, len(forecast)), VALUE, severity=check.severity, unit="sum")


def id_ranks(forecast: Forecast, output_type: str, rows: Codes) -> Key:
    """The place of each row's id along its distribution: by number for quantiles, else in the config's order."""
    meanings = [reading.meaning for reading in forecast.ids.output_ids.readings]
    pairs = [
        pair
        for pair, name in enumerate(forecast.ids.output_ids.types)
        if name == output_type and forecast.ids.output_ids.readings[pair].known
    ]
    domains = forecast.ids.lexicon.ids[output_type].domains
    orders = [{}] if output_type == "quantile" else [{cell: i for i, cell in enumerate(d.listed)} for d in domains]
    ranks = np.zeros((len(orders), len(meanings)), np.int32)
    for task, order in enumerate(orders):
        by_place = {
            s: (order.get(meanings[s], 0), parse_number(meanings[s] or "") or 0, meanings[s] or "") for s in pairs
        }
        ranks[task, sorted(pairs, key=by_place.__getitem__)] = range(len(pairs))
    if len(orders) == 1:
        return Key(spread(ranks[0], forecast.ids.output_ids.of[rows]), len(pairs))
    return Key(ranks[forecast.fit.first_task[forecast.blocks.of[rows]], forecast.ids.output_ids.of[rows]], len(pairs))


def _falling(forecast: Forecast, output_type: str, blocks: Mask) -> Iterator[Finding]:
    values, groups = forecast.values, forecast.groups.of_rows
    chosen = sound_values(forecast, blocks)
    rows = positions(chosen)
    order, _ = sort_by([Key(groups.codes[rows], groups.size), id_ranks(forecast, output_type, rows)], len(rows))
    rows = spread(rows, order)
    falls = falling_steps(spread(values, rows), spread(groups.codes, rows), forecast.round.conventions.order_tolerance)
    if not falls.any():
        return
    fallen, before = rows[1:][falls], rows[:-1][falls]
    name = forecast.round.id_column
    what = "level" if output_type == "quantile" else "id"

    def message_at(help: str, row: int) -> Message:
        previous = int(before[np.flatnonzero(fallen == row)[0]])
        here, there = (f"{amount(values[r])} at {what} {plain(forecast.cell(name, r))}" for r in (row, previous))
        opening = "quantiles cross" if output_type == "quantile" else "the cdf falls"
        return Message(
            f"{opening}: {here} is below {there}, for {forecast.describe(row)}",
            help,
            f"expected at least {amount(values[previous])}",
            (previous, "the value that it falls below"),
        )

    rows = rows[mask_of(groups.codes[fallen], groups.size)[groups.codes[rows]]]
    owners = Key(groups.codes[rows], groups.size)
    ordered = values[rows][np.lexsort((values[rows], owners.codes))]
    causes = causes_of_falls(output_type, values[rows], ordered, owners)
    sortable = causes[owners.codes] == Fall.SLIGHT

    def sorted_values() -> Floats:
        result = values.copy()
        result[rows] = ordered
        return result

    # Where most groups have another cause, those that look slight have it too.
    edit = SetValues(mask_of(rows[sortable], len(forecast)), sorted_values, row_by_row=False)
    fix = Fix("sort the values of each crossed group", edit, safe=False) if sortable.mean() >= 0.5 else None
    for cause in map(Fall, np.unique(causes[owners.codes]).tolist()):
        flagged = mask_of(fallen[causes[groups.codes[fallen]] == cause], len(forecast))
        help = _HELP_WITH_FALLS[cause].format(what)
        yield Finding(partial(message_at, help), flagged, VALUE, fix=fix if cause is Fall.SLIGHT else None)


def falling_steps(values: Floats, series: Codes, tolerance: float = 0) -> Mask:
    """For each value after the first, whether it is below the one before it in the same series."""
    falls: Mask = (values[1:] < values[:-1]) & (series[1:] == series[:-1])
    if tolerance and falls.any():
        with np.errstate(invalid="ignore"):
            falls &= values[:-1] - values[1:] > tolerance * np.abs(values[:-1])
    return falls


def _sum_message(forecast: Forecast, check: Check, firsts: Codes, sums: Floats, row: int) -> Message:
    output_type, id = forecast.cell(forecast.type_column, row), forecast.cell(forecast.round.id_column, row)
    member = (
        f"{output_type} {plain(id)}"
        if id is not None and check.column != forecast.round.id_column
        else str(output_type)
    )
    return Message(
        f"values sum to {sums[firsts == row][0]:.8g} over {check.column}, not 1, "
        f"for {forecast.describe(row, without=[check.column])}, {member}",
        check.reason or f"include every {check.column}, and divide by the sum after any rounding",
    )
