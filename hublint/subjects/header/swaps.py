"""Columns that stand under each other's names, told by what their cells hold."""

from __future__ import annotations

import math
from itertools import product

import numpy as np

from hublint.base.dates import iso_date
from hublint.base.numbers import parse_number, spell_number
from hublint.hub.model import SAMPLE
from hublint.subjects.header.names import Header
from hublint.subjects.spelling.lexicon import Lexicon
from hublint.subjects.spelling.vocabulary import Reading, Vocabulary, is_missing_word
from hublint.table.arrays import Codes
from hublint.table.column import Cell
from hublint.table.table import VALUE, Table

_ROWS_SAMPLED = 48
_MISSPELT = 0.6
"""What a misspelt id counts for, where one that is spelled right counts for 1."""
_FITS = 0.55
_MOST_ARRANGEMENTS = 5000


def with_swaps(header: Header, table: Table, lexicon: Lexicon) -> Header:
    """The header in the one arrangement that fits the cells clearly better than the file's own, if there is one."""
    swapped = _find_swaps(header, table, lexicon)
    # The values were parsed from the column named value, so a swap with that one cannot be read through.
    positions = header.positions if VALUE in swapped else header.positions | swapped
    return header._replace(positions=positions, swapped=swapped)


def _find_swaps(header: Header, table: Table, lexicon: Lexicon) -> dict[str, int]:
    own = {name: position for name, position in header.positions.items() if name not in lexicon.round.sample_columns}
    if all(_is_at_home(name, position, table, lexicon) for name, position in own.items()):
        return {}
    cells = _sample(table, list(own.values()), own.get(VALUE))
    if not cells:
        return {}
    id_column, type_column = lexicon.round.id_column, lexicon.round.type_column
    fits = {
        name: {} if name == id_column else {position: _fit(name, cells[position], lexicon, True)}
        for name, position in own.items()
    }
    if id_column in own:
        # An id is right or wrong only for its row's output type, and some types take any id.
        ids = cells[own[id_column]]
        types = cells[own[type_column]] if type_column in own else [SAMPLE] * len(ids)
        readings = [
            lexicon.read_id(lexicon.types.read(name).meaning, id)[0] for name, id in zip(types, ids, strict=True)
        ]
        fits[id_column] = {own[id_column]: sum(map(_worth, readings)) / len(ids)}
    if all(fits[name][position] > _MISSPELT for name, position in own.items()):
        return {}
    for name, position in product(own, cells):
        could_be = position != own[name] and _could_be_swapped(name, cells[position], cells[own[name]], lexicon)
        if could_be and (fit := _fit(name, cells[position], lexicon, False)) >= _FITS:
            fits[name][position] = fit
    if math.prod(map(len, fits.values())) > _MOST_ARRANGEMENTS:
        return {}
    ranked = []
    for arrangement in product(*fits.values()):
        if len(set(arrangement)) == len(arrangement):
            moved = {name: position for name, position in zip(own, arrangement, strict=True) if position != own[name]}
            gain = sum(fits[name][position] - fits[name][own[name]] for name, position in moved.items())
            ranked.append((round(gain, 6), -len(moved), moved))
    best, *others = sorted(ranked, key=lambda entry: entry[:2], reverse=True)
    is_clear = best[0] >= 1 - _MISSPELT and not (others and others[0][:2] == best[:2])
    return best[2] if is_clear else {}


def _is_at_home(name: str, position: int, table: Table, lexicon: Lexicon) -> bool:
    """Nearly always so, and quick to tell: a column has numbers for values, or nothing but its own listed ids."""
    if name == VALUE:
        return table.value_texts is None and not np.isnan(table.values[_sampled_rows(table)]).any()
    column = table.columns[position]
    return column is not None and lexicon.listed(name).issuperset(column.spellings)


def _sampled_rows(table: Table) -> Codes:
    return np.arange(0, len(table), max(len(table) // _ROWS_SAMPLED, 1) | 1)


def _sample(table: Table, positions: list[int], value: int | None) -> dict[int, list[Cell]]:
    rows = _sampled_rows(table)
    sample = table.take(rows if table.flaws is None else rows[table.flaws[rows] == 0])
    cells: dict[int, list[Cell]] = {}
    for position in positions if len(sample) else ():
        if position == value:
            texts = sample.value_texts.cells() if sample.value_texts else [None] * len(sample)
            numbers = (None if math.isnan(number) else spell_number(number) for number in sample.values.tolist())
            cells[position] = [text or number for text, number in zip(texts, numbers, strict=True)]
        else:
            column = sample.columns[position]
            cells[position] = column.cells() if column else ["0.1"]  # Only numbers are too varied to be kept.
    return cells


def _could_be_swapped(name: str, incoming: list[Cell], outgoing: list[Cell], lexicon: Lexicon) -> bool:
    """Rules out what fits by chance: a forecast of zeros as a horizon, last week's one end date as the round."""
    if name == VALUE:
        filled = [cell for cell in outgoing if not is_missing_word(cell) and cell != "0"]
        words = [cell for cell in filled if parse_number(cell or "") is None]
        is_more_varied = bool(filled) and len(set(incoming)) >= max(len(set(outgoing)), 2)
        return is_more_varied or 2 * len(words) > len(outgoing)
    return name != lexicon.round.column or len(set(outgoing)) > 1 or not iso_date(outgoing[0])


def _fit(name: str, cells: list[Cell], lexicon: Lexicon, is_own: bool) -> float:
    """The share of some cells that the column `name` could hold. Free text is no sign of another column's cells."""
    if name == VALUE:
        return sum(parse_number(cell or "") is not None for cell in cells) / len(cells)
    by_cell = {cell: _fit_of_cell(lexicon, name, cell, is_own) for cell in set(cells)}
    return sum(map(by_cell.__getitem__, cells)) / len(cells)


def _fit_of_cell(lexicon: Lexicon, name: str, cell: Cell, is_own: bool) -> float:
    round, fit = lexicon.round, 0.0
    for vocabulary in lexicon.ids.values() if name == round.id_column else [lexicon.columns.get(name, lexicon.types)]:
        reading = vocabulary.read(cell)
        is_listed = reading.meaning in vocabulary.domain.listed
        if is_listed or (name != round.column and (is_own or _is_date(reading, vocabulary))):
            fit = max(fit, _worth(reading))
    return fit


def _is_date(reading: Reading, vocabulary: Vocabulary) -> bool:
    return bool(iso_date(reading.meaning)) and "text" not in vocabulary.domain


def _worth(reading: Reading) -> float:
    return 0 if not reading.known else _MISSPELT if reading.cause or reading.guessed else 1
