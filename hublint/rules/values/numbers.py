"""The numbers of a forecast, one at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hublint.base.derived import derived
from hublint.base.numbers import parse_number
from hublint.base.phrases import amount, quote, roughly
from hublint.hub.model import LOCATION, TARGET, Check
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.table.arrays import Codes, Floats, Mask, chunks, count, spread
from hublint.table.edits import Fix, SetValues
from hublint.table.table import VALUE

_CLIP = "cut the forecast off at zero: clip(lower=0) in pandas, pmax(value, 0) in R"
_NOT_A_TAIL = "this is more than a tail: rule out a log scale, differences or a code for missing, then cut it at 0"
_CODES_FOR_MISSING = (-99, -999, -9999, -99999)
_NOISE = 1e-6
_LARGEST_R_INTEGER = 2**31 - 1
_Test = Callable[[Floats, Codes], Mask]


@rule(Scope.ROW, timeless=True)
def missing_value(forecast: Forecast) -> Iterator[Finding]:
    """A row has no value.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,NA
    ```
    """
    rows = np.isnan(forecast.values)
    if forecast.header.has_values and rows.any():
        if texts := forecast.table.value_texts:
            rows &= texts.where(lambda text: text is None)
        help = "every row needs a number; if the model failed here, leave out this whole group of rows"
        yield Finding(lambda row: Message(f"the value is missing for {forecast.describe(row)}", help), rows, VALUE)


@rule(Scope.GROUP, timeless=True)
def value_not_number(forecast: Forecast) -> Iterator[Finding]:
    """A value is text, or a number with a thousands separator, a decimal comma, a unit or brackets.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,"1,200"
    ```
    """
    texts = forecast.table.value_texts
    if texts is None:
        return
    rows = texts.where(lambda text: text is not None)
    if retraction := forecast.round.conventions.retraction:
        retracted = texts.where(lambda text: text == retraction)
        rows &= spread(count(forecast.groups.of_rows, ~retracted) > 0, forecast.groups.of_rows.codes)
    yield Finding(lambda row: _not_a_number(str(texts.at(row))), rows, VALUE)


@rule(Scope.ROW, "warning", timeless=True)
def infinite_value(forecast: Forecast) -> Iterator[Finding]:
    """A value is infinite. Hubverse hubs let it through, and it then ruins every score and ensemble.

    ```csv
    2025-11-22,peak inc flu hosp,NA,NA,01,quantile,0.975,Inf
    ```
    """
    if np.isinf(forecast.blocks.highest).any() or np.isinf(forecast.blocks.lowest).any():
        message = Message("the value is infinite", "look for a division by zero, or an overflow in a back-transform")
        yield Finding(message, np.isinf(forecast.values), VALUE)


@rule(Scope.GROUP, fix="unsafe")
def value_bound(forecast: Forecast) -> Iterator[Finding]:
    """A value is below the least, or above the most, that its target can be.

    The fix raises a negative lower tail to zero. It leaves a distribution that lies mostly below zero, and cuts
    nothing down to a maximum: there the unit or the scale is the usual cause.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.025,-3.2
    ```
    """
    least, most = config_bounds(forecast)
    yield from _out_of_bounds(forecast, least, most, Check("value-bound"))
    is_reported = (forecast.blocks.lowest < least) | (forecast.blocks.highest > most)
    for check in forecast.round.checks_of("value-bound"):
        chosen = forecast.fit.selected(check) & ~(is_reported & (check.severity == "warning"))
        low, high = (np.where(chosen, np.nan if b is None else b, np.nan) for b in (check.minimum, check.maximum))
        yield from _out_of_bounds(forecast, low, high, check)


@rule(Scope.ROW, fix="unsafe")
def whole_number(forecast: Forecast) -> Iterator[Finding]:
    """A value has a fraction where the hub wants a whole number. `200.0` is whole.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,s1,12.4
    ```
    """
    by_config = np.zeros(forecast.blocks.size, bool)
    for _, output, blocks in forecast.fit.outputs:
        by_config |= blocks & output.whole
    demands = [(Check("whole-number"), by_config)]
    demands += [(c, forecast.fit.selected(c) & ~by_config) for c in forecast.round.checks_of("whole-number")]
    for check, blocks in demands:
        if (rows := _rows_where(forecast, blocks, lambda values, _: np.abs(values - np.rint(values)) > 0)) is not None:
            help = f"round the values; {check.reason or 'the hub takes only integers here'}"
            fix = Fix("round to whole numbers", SetValues(rows, lambda: np.rint(forecast.values)), safe=False)
            yield Finding(
                partial(_say, forecast, "value {} is not a whole number", help),
                rows,
                VALUE,
                fix=None if (are_shares := np.nanmax(forecast.values[rows]) < 1) else fix,
                severity=check.severity,
                summary=_suggest_shares if are_shares else None,
            )


@rule(Scope.ROW, "warning", fix="unsafe")
def decimal_places(forecast: Forecast) -> Iterator[Finding]:
    """A value has more decimal places than the hub asks for. They make a large file much larger.

    ```toml
    [[checks]]
    rule = "decimal-places"
    maximum = 1
    ```
    """
    for check in forecast.round.checks_of("decimal-places"):
        places = min(int(check.maximum or 0), 15)
        if (rows := _rows_where(forecast, forecast.fit.selected(check), partial(_too_fine, places))) is not None:
            message = f"value {{}} has more than {places} decimal place{'s' * (places != 1)}"
            edit = SetValues(rows, partial(forecast.values.round, places))
            yield Finding(
                partial(_say, forecast, message, check.reason or f"round with round(value, {places})"),
                rows,
                VALUE,
                fix=Fix(f"round to {places} decimals", edit, safe=False),
                severity=check.severity,
            )


@rule(Scope.ROW)
def above_population(forecast: Forecast) -> Iterator[Finding]:
    """A count is not below the population of its location, or not below a set share of it.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,56,quantile,0.975,600000
    ```
    """
    for check in forecast.round.checks_of("above-population"):
        name = check.column or LOCATION
        if name not in forecast.blocks.cells:
            continue
        locations, chosen = forecast.blocks.cells[name], forecast.fit.selected(check)
        people = np.array([_population(forecast, check, cell) for cell in locations.spellings])[locations.codes]
        if check.populations is not None and (unlisted := chosen & np.isnan(people)).any():
            yield Finding(partial(_no_population, forecast, name), forecast.blocks.rows(unlisted), name)
        limit = people * check.share
        rows = _rows_where(
            forecast, chosen & (forecast.blocks.highest >= limit), partial(_compare, np.greater_equal, limit)
        )
        if rows is not None:
            yield Finding(partial(_too_many, forecast, check, name, people), rows, VALUE, severity=check.severity)


@derived
def config_bounds(forecast: Forecast) -> tuple[Floats, Floats]:
    """The least and the most that the config allows in each block; NaN where it sets no bound."""
    low, high = np.full((2, forecast.blocks.size), np.nan)
    for _, output, blocks in forecast.fit.outputs:
        low[blocks] = np.nan if output.minimum is None else output.minimum
        high[blocks] = np.nan if output.maximum is None else output.maximum
        if output.whole and forecast.round.conventions.numbers == "exact":
            high[blocks] = np.fmin(high[blocks], _LARGEST_R_INTEGER)
    return low, high


def sound_values(forecast: Forecast, blocks: Mask) -> Mask:
    """The rows of some blocks whose values are worth comparing: not missing, repeated or out of bounds."""
    rows = forecast.groups.distinct_rows(blocks) & ~np.isnan(forecast.values)
    low, high = config_bounds(forecast)
    for test, bounds, beyond in (
        (np.less, low, forecast.blocks.lowest < low),
        (np.greater, high, forecast.blocks.highest > high),
    ):
        if (outside := _rows_where(forecast, blocks & beyond, partial(_compare, test, bounds))) is not None:
            rows &= ~outside
    return rows


def _out_of_bounds(forecast: Forecast, low: Floats, high: Floats, check: Check) -> Iterator[Finding]:
    def is_mostly_negative(block: Codes | int) -> Mask:
        result: Mask = -forecast.blocks.lowest[block] / 3 > np.maximum(forecast.blocks.highest[block], 0) + _NOISE / 3
        return result

    def below(row: int) -> Message:
        bound, value = low[forecast.blocks.at(row)], amount(forecast.values[row])
        if bound == 0:
            is_code = forecast.values[row] in _CODES_FOR_MISSING
            help = _NOT_A_TAIL if is_code or is_mostly_negative(forecast.blocks.at(row)) else _CLIP
            return Message(f"value {value} is negative", check.reason or help, "expected 0 or more")
        return Message(f"value {value} is below the minimum of {amount(bound)}", check.reason or "check its unit")

    def above(row: int) -> Message:
        bound, value = high[forecast.blocks.at(row)], amount(forecast.values[row])
        help = "this is a proportion: if you have percentages, divide by 100" if bound == 1 else "check its unit"
        return Message(f"value {value} is above the maximum of {amount(bound)}", check.reason or help)

    if (rows := _rows_where(forecast, forecast.blocks.lowest < low, partial(_compare, np.less, low))) is not None:
        negative = rows & forecast.blocks.rows((low == 0) & ~is_mostly_negative(np.arange(len(low))))
        negative &= ~np.isin(forecast.values, _CODES_FOR_MISSING)
        # Where most negative values are no tail, those that look like one have the same cause.
        is_tail = 2 * np.count_nonzero(negative) > np.count_nonzero(rows)
        fix = Fix("raise negative values to 0", SetValues(negative, lambda: np.zeros(len(forecast))), safe=False)
        yield Finding(below, rows, VALUE, fix=fix if is_tail else None, severity=check.severity)
    if (rows := _rows_where(forecast, forecast.blocks.highest > high, partial(_compare, np.greater, high))) is not None:
        yield Finding(above, rows, VALUE, severity=check.severity)


def _rows_where(forecast: Forecast, blocks: Mask, test: _Test) -> Mask | None:
    """The rows of `blocks` that fail a test of their values and blocks, or None."""
    if not blocks.any():
        return None
    rows = forecast.blocks.rows(blocks)
    with np.errstate(invalid="ignore", over="ignore"):
        for part in chunks(len(rows)):
            rows[part] &= test(forecast.values[part], forecast.blocks.of[part])
    return rows if rows.any() else None


def _compare(operation: np.ufunc, bounds: Floats, values: Floats, blocks: Codes) -> Mask:
    result: Mask = operation(values, bounds.take(blocks))
    return result


def _too_fine(places: int, values: Floats, _: Codes) -> Mask:
    scaled = values * 10.0**places
    result: Mask = np.abs(scaled - np.rint(scaled)) > 1e-6 + 1e-14 * np.abs(scaled)
    return result


def _suggest_shares(message: Message) -> Message:
    return message._replace(
        help=f"all of these are below 1: if they are shares or rates, make counts; then {message.help}"
    )


def _say(forecast: Forecast, message: str, help: str, row: int) -> Message:
    return Message(message.format(amount(forecast.values[row])), help)


def _population(forecast: Forecast, check: Check, location: str | None) -> float:
    if check.populations is not None:
        return check.populations.get(location or "", np.nan)
    place = forecast.round.places.get(location)
    return place.population if place and place.population is not None else np.nan


def _too_many(forecast: Forecast, check: Check, name: str, people: Floats, row: int) -> Message:
    location = forecast.cell(name, row)
    share = "" if check.share == 1 else f"{check.share * 100:g}% of "
    place = name_cell(name, location) + forecast.round.places.label(location)
    target = name_cell(TARGET, forecast.cell(TARGET, row)) if TARGET in forecast.blocks.cells else "this target"
    return Message(
        f"value {amount(forecast.values[row])} is not below {share}the population of {place}, "
        f"{roughly(people[forecast.blocks.at(row)])}",
        check.reason or f"{target} counts people: check the unit, and rein in the model's upper tail",
    )


def _no_population(forecast: Forecast, name: str, row: int) -> Message:
    return Message(
        f"the hub's population table has no entry for {name_cell(name, forecast.cell(name, row))}",
        "its population check fails on that: leave the location out, or ask the maintainers to add it",
    )


def _not_a_number(text: str) -> Message:
    if parse_number(text) is not None:
        message = f"value {quote(text)} has a point, in a file whose other numbers have decimal commas"
        return Message(message, "write every number with a decimal point and no thousands separator")
    if re.fullmatch(r"-?[1-9][0-9]{0,2}([,' \u00a0\u202f][0-9]{3})+(\.[0-9]+)?", text):
        help = "write it without a thousands separator, and with a point for decimals"
    elif re.fullmatch(r"-?[0-9.]+,[0-9]+", text):
        help = "write decimals with a point, not a comma"
    elif text.rstrip().endswith("%"):
        help = "write the bare number, in the target's unit: a proportion runs from 0 to 1"
    elif re.search(r"[\[(].*[0-9]", text):
        help = "an array or tensor was written in place of its number: use float(x) or x.item()"
    else:
        help = "write a plain number, such as 12 or 0.25"
    return Message(f"value {quote(text)} is not a number", help)
