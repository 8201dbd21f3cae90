"""Ids that the round does not have, alone or together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from hublint.base import dates
from hublint.base.numbers import parse_number
from hublint.base.phrases import listing, nearest, quote, quote_if_spaced
from hublint.hub.model import HORIZON, LOCATION, SAMPLE, TARGET, Check, Domain
from hublint.rules.ids.relations import expected_at, explain_relation, relation_fix
from hublint.rules.ids.spellings import likewise
from hublint.rules.registry import STALE_CONFIG, Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.gaps import blocks_of_no_task
from hublint.subjects.forecast.misdating import horizon_shift
from hublint.subjects.forecast.relations import sources
from hublint.subjects.spelling.vocabulary import Reading, other_pathogen
from hublint.table.arrays import Mask
from hublint.table.column import Cell
from hublint.table.edits import Fix, SetCells

_LAST_RESORT = "failing that, drop these rows"


@rule(Scope.ROW, fix="unsafe")
def unknown_id(forecast: Forecast) -> Iterator[Finding]:
    """A target, location, horizon, date, output type, level or category is not one that the round lists.

    Where the id is one slip of the keys from an id that would make its row valid, the fix takes that id.

    ```csv
    2025-11-22,wk inc flu hops,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    for name in forecast.ids.columns:
        column, readings = forecast.ids.read(name)
        if name == forecast.round.column or all(reading.known and not reading.guessed for reading in readings):
            continue
        causes = _causes(forecast, name, readings)
        for cause in dict.fromkeys(filter(None, causes)):
            flags = [other == cause for other in causes]
            rows = column.having(flags) & ~forecast.blocks.rows(_follows_a_fault(forecast, name))
            fix = relation_fix(forecast, name, rows)
            if cause == "slip":
                would_be_valid = forecast.fit.guessed & ~np.logical_or.reduce(list(forecast.fit.unknown.values()))
                fixable = (
                    rows
                    & forecast.blocks.rows(would_be_valid)
                    & ~forecast.groups.told_apart_by(forecast.ids.written(name), forecast.values)
                )
                edit = SetCells(forecast.header.positions[name], fixable, forecast.ids.meant(name))
                fix = Fix(f"take the nearest {name}", edit, safe=False) if fixable.any() else None
            message = partial(_unknown_message, forecast, name)
            yield Finding(message, rows, name, fix=fix, summary=partial(likewise, column, flags, rows))


@rule(Scope.ROW, fix="unsafe")
def invalid_combination(forecast: Forecast) -> Iterator[Finding]:
    """Each id of a row is known, but no task of the round has them together.

    ```csv
    2025-11-22,peak inc flu hosp,0,NA,01,quantile,0.5,12
    ```
    """
    for name, blocks in blocks_of_no_task(forecast).items():
        rows = forecast.blocks.rows(blocks)
        message = partial(combination_message, forecast, name)
        yield Finding(message, rows, name, fix=relation_fix(forecast, name, rows))


@rule(Scope.ROW, "warning")
def discouraged_row(forecast: Forecast) -> Iterator[Finding]:
    """The hub's validator takes these rows, but its instructions ask you not to send them.

    ```toml
    [[checks]]
    rule = "discouraged-row"
    where = { location = "US" }
    reason = "the hub sums the states itself"
    ```
    """

    def message_at(check: Check, row: int) -> Message:
        named = [c for c in dict.fromkeys([*(c for one in check.where for c in one), check.column]) if c]
        cells = ", ".join(name_cell(name, forecast.cell(name, row)) for name in named)
        return Message(f"the hub asks for no rows with {cells}", check.reason)

    for check in forecast.round.checks_of("discouraged-row"):
        if (blocks := forecast.fit.selected(check)).any():
            yield Finding(
                partial(message_at, check), forecast.blocks.rows(blocks), check.column or None, severity=check.severity
            )


def _causes(forecast: Forecast, name: str, readings: list[Reading]) -> list[str | None]:
    """For each spelling that this rule reports, a label that it shares with those of the same cause."""
    output_types = forecast.ids.output_ids.types if name == forecast.round.id_column else [None] * len(readings)
    causes: list[str | None] = []
    for reading, output_type in zip(readings, output_types, strict=True):
        is_ambiguous_date = reading.cause == "date" and not dates.iso_date(reading.meaning)
        has_own_rule = is_ambiguous_date or (output_type == SAMPLE and forecast.round.has_free_samples)
        unknown = None if reading.known or has_own_rule else f"{output_type} {reading.meaning is None}"
        causes.append("slip" if reading.guessed else unknown)
    return causes


def _follows_a_fault(forecast: Forecast, name: str) -> Mask:
    """An end date is unknown as a matter of course where the horizon or the round is wrong."""
    blocks = np.zeros(forecast.blocks.size, bool)
    for check in forecast.round.relations:
        if check.column == name:
            blocks |= forecast.fit.other_round
            for source in sources(check, forecast.round):
                blocks |= forecast.fit.unknown[source] & (source in forecast.header.positions)
    return blocks


def _unknown_message(forecast: Forecast, name: str, row: int) -> Message:
    column, readings = forecast.ids.read(name)
    reading = readings[column.codes[row]]
    spelling = column.at(row) if reading.guessed or reading.meaning is None else reading.meaning
    lexicon, what = forecast.ids.lexicon, name
    if name == forecast.round.id_column:
        output_type = str(forecast.cell(forecast.type_column, row))
        vocabulary, what = (
            lexicon.ids[output_type],
            {"quantile": "quantile level", "pmf": "category"}.get(output_type, f"{output_type} id"),
        )
        if not (vocabulary.words or vocabulary.domain.pattern):
            return Message(
                f"a {output_type} has no {name}, but this row has {quote(spelling)}", "write NA", "expected NA"
            )
    else:
        vocabulary = lexicon.columns.get(name, lexicon.types)
    message = f"{what} {quote(spelling)} is not one of this round's"
    block = forecast.blocks.at(row)
    own = [domain for domain, fits in zip(vocabulary.domains, forecast.fit.tasks[block], strict=True) if fits]
    domain = Domain.union(own) if any(domain.listed or domain.pattern for domain in own) else vocabulary.domain
    if reading.guessed and forecast.fit.guessed[block]:
        return Message(message, f"did you mean {quote(reading.meaning)}?", f"expected {quote(reading.meaning)}")
    if reading.meaning is None and "NA" in vocabulary.words:
        how = 'read it with keep_default_na=False in pandas, na = "" in R'
        if forecast.table.storage is None:
            how = "in CSV the hub reads that as missing, quoted or not, so submit parquet"
        return Message(f"the row has no {name}", f'{choices(vocabulary.domain)}. If it is the id "NA": {how}')
    if reading.meaning is None:
        message = f"the row has no {name}"
    elif day := dates.iso_date(reading.meaning):
        message = f"{what} {day}, a {dates.weekday(day)}, is not one of this round's"
    if found := expected_at(forecast, name, row):
        check, expected = found
        stale = f"; {STALE_CONFIG}" if expected == reading.meaning else ""
        return Message(
            message,
            explain_relation(forecast, check, row, expected) + stale,
            "" if stale else f"expected {expected}",
        )
    if name == TARGET and (disease := other_pathogen(spelling or "", vocabulary.words)):
        help = f"this looks like a file for a sister hub, on {disease}; here, {choices(vocabulary.domain)}"
        return Message(message, help)
    place = forecast.round.places.label(spelling) if name == LOCATION else ""
    is_only_fault = not (
        reading.guessed or any(forecast.fit.unknown[c][block] for c in forecast.fit.unknown if c != name)
    )
    if name == HORIZON and (shift := _advice_by_date(forecast, block) or _shift_advice(spelling, own)):
        return Message(message, shift)
    valid = [word for word in vocabulary.words if (forecast.fit.tasks[block] & vocabulary.read(word).tasks).any()]
    advice = _advice(spelling, domain, vocabulary.words, valid if is_only_fault else [])
    return Message(message.replace(" is not", f"{place} is not", 1), advice)


def _advice_by_date(forecast: Forecast, block: int) -> str | None:
    if not (shift := horizon_shift(forecast, block)):
        return None
    meant = int(float(str(forecast.blocks.cells[HORIZON].at(block)))) + shift
    change = f"add {shift} to" if shift > 0 else f"take {-shift} from"
    return f"write {meant}, the horizon of this row's end date; if yours count from another start, {change} each"


def _shift_advice(spelling: Cell, domains: list[Domain]) -> str | None:
    """For a horizon next to the required ones. Dropping it would only show that the far one is absent."""
    required = [cell for cell in dict.fromkeys(cell for domain in domains for cell in domain.required) if cell]
    numbers, horizon = [n for n in map(parse_number, required) if n is not None], parse_number(spelling or "")
    if horizon is None or not numbers or horizon not in (min(numbers) - 1, max(numbers) + 1):
        return None
    is_low = horizon < min(numbers)
    return (
        f"the hub requires horizons {listing(required, most=8)}: if yours count from another start, "
        f"{'add 1 to' if is_low else 'take 1 from'} each, and keep the end dates in step; "
        f"otherwise forecast those horizons in place of {spelling}"
    )


def _advice(spelling: Cell, domain: Domain, words: Sequence[str], valid: Sequence[str]) -> str:
    """`valid` are those of the `words` with which the row would be valid."""
    if not spelling or spelling == "NA":
        return choices(domain)
    number, levels = parse_number(spelling), [n for n in map(parse_number, words) if n is not None and 0 < n < 1]
    if number is not None and len(levels) > 1:
        if number > 1 or (number == 1 and 0.01 in levels and "1" not in words):
            return f"{choices(domain)}: levels run from 0 to 1, not in percent"
        if near_levels := [level for level in levels if abs(level - number) < 0.0051]:
            return f"if this is {near_levels[0]} rounded, write it in full: round the values, but not the levels"
    is_word = number is None and not dates.iso_date(spelling)
    if is_word and len(words) > 1 and (near := nearest(spelling, valid, cutoff=0.7)):
        return f"did you mean {quote(near)}? Or, {STALE_CONFIG}; {_LAST_RESORT}"
    return f"{choices(domain)}; {STALE_CONFIG}; {_LAST_RESORT}"


def choices(domain: Domain) -> str:
    cells = [quote_if_spaced(cell) for cell in domain.listed]
    if domain.pattern:
        cells.append("a date as YYYY-MM-DD" if domain.takes_any_date else f"text of the form {domain.pattern}")
    if len(cells) > 8:
        return f"use one of {', '.join(cells[:4])} ... {cells[-1]}"
    return f"use {listing(cells, 'or', most=8)}"


def combination_message(forecast: Forecast, name: str, row: int) -> Message:
    round, block = forecast.round, forecast.blocks.at(row)
    takers = np.ones(len(round.tasks), bool)
    context = []
    for other in sorted(forecast.blocks.written, key=lambda c: (c != TARGET, c != forecast.type_column)):
        narrowed = takers & forecast.ids.readings[other][forecast.blocks.written[other].codes[block]].tasks
        if other != name and narrowed.any() and (narrowed != takers).any():
            takers = narrowed
            context.append(name_cell(other, forecast.cell(other, row)))
    tasks = [task for task, takes in zip(round.tasks, takers, strict=True) if takes]
    output_type = str(forecast.cell(forecast.type_column, row))
    if name == round.id_column:
        allowed = Domain.union(task.outputs[output_type].ids for task in tasks if output_type in task.outputs)
    elif name == forecast.type_column:
        allowed = Domain(optional=(output for task in tasks for output in task.outputs))
    else:
        allowed = Domain.union(task.domain(name) for task in tasks)
    message = (
        f"{name_cell(name, forecast.cell(name, row))} does not go with {listing(context) or 'the rest of the row'}"
    )
    if found := expected_at(forecast, name, row):
        return Message(message, explain_relation(forecast, found[0], row, found[1]), f"expected {found[1]}")
    if name == HORIZON and (shift := _shift_advice(forecast.cell(name, row), [task.domain(name) for task in tasks])):
        return Message(message, shift)
    return Message(message, f"for such rows, {choices(allowed)}")
