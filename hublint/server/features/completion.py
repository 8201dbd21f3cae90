"""The values that may stand at the cursor."""

from __future__ import annotations

import json
import re

from lsprotocol import types

from hublint.base import dates
from hublint.base.diagnostics import Span
from hublint.hub.model import LOCATION, SAMPLE, TARGET, Domain
from hublint.hub.schemas import choices, describe_key, resolved, rules_at
from hublint.readers.csv_cells import unquote, write_cell
from hublint.server.document import LintedDocument
from hublint.server.features.cursor import CellCursor, find_cell, find_key
from hublint.subjects.forecast.relations import derive
from hublint.subjects.metadata import MetadataFile
from hublint.table.column import Cell

Offer = tuple[str, str, str]
"""A label, the text to insert, and a few words about it."""


def complete(document: LintedDocument, position: types.Position) -> types.CompletionList | None:
    live = document.live
    line, character = document.text.cursor(position)
    if isinstance(live.subject, MetadataFile):
        span, offers = _in_metadata(document, live.subject, line, character)
    elif live.rows and (cursor := find_cell(live.rows, line, character)):
        span, written = cursor.record.span(cursor.position), cursor.record.cells[cursor.position]
        labels = _column_names(cursor) if cursor.in_header else _cell_values(cursor)
        offers = [(label, write_cell(label, quoted=written.startswith('"')), about) for label, about in labels]
    else:
        return None
    if span.line != span.end_line:
        return None
    # An editor shows an item only if it matches the text that it would replace, opening quote and all.
    first = document.text.text(span.line)[span.start : span.end][:1]
    opening = first if first in "\"'" else ""
    items = [
        types.CompletionItem(
            label,
            kind=types.CompletionItemKind.EnumMember,
            detail=about or None,
            sort_text=f"{rank:05}",
            filter_text=f"{opening}{label} {about}"[:80].strip(),
            preselect=rank == 0,
            text_edit=types.TextEdit(document.text.range(span), text),
        )
        for rank, (label, text, about) in enumerate(offers)
    ]
    return types.CompletionList(is_incomplete=False, items=items)


def _column_names(cursor: CellCursor) -> list[tuple[str, str]]:
    round = cursor.submission.round
    taken = {unquote(cell) for position, cell in enumerate(cursor.record.cells) if position != cursor.position}
    return [(name, round.written_types.get(name, "text")) for name in round.columns if name not in taken]


def _cell_values(cursor: CellCursor) -> list[tuple[str, str]]:
    round, name = cursor.submission.round, cursor.column
    if name is None:
        return []
    others = {column: cell for column, cell in cursor.cells.items() if column not in (name, round.column)}
    output_type = others.pop(round.type_column, None) if round.type_column else SAMPLE
    tasks = [task for task in round.tasks if output_type is None or output_type in task.outputs]
    # The target goes first, and a cell that would rule out every task is taken to be the wrong one.
    for column in sorted(others, key=lambda column: column != TARGET):
        tasks = [task for task in tasks if others[column] in task.domain(column)] or tasks
    if name == round.column:
        domain = Domain([round.id])
    elif name == round.type_column:
        domain = Domain(output for task in tasks for output in task.outputs)
    elif name == round.id_column:
        domain = Domain.union(o.ids for task in tasks for n, o in task.outputs.items() if output_type in (None, n))
    elif name in round.task_columns:
        domain = Domain.union(task.domain(name) for task in tasks)
    else:
        return []
    derived = (derive(check, round, cursor.cells) for check in round.relations if check.column == name)
    cells = dict.fromkeys([*(cell for cell in derived if cell is not None and cell in domain), *domain.listed])
    return [("NA" if cell is None else cell, _about(cursor, cell)) for cell in cells]


def _about(cursor: CellCursor, cell: Cell) -> str:
    round = cursor.submission.round
    if cursor.column == LOCATION and (place := round.places.get(cell)):
        return place.name
    if cursor.column == TARGET and (target := round.target(cell)):
        return target.units
    day = dates.iso_date(cell)
    return f"{dates.weekday(day)}, week {dates.epiweek(day)[1]}" if day else ""


def _in_metadata(
    document: LintedDocument, metadata: MetadataFile, line: int, character: int
) -> tuple[Span, list[Offer]]:
    schema = metadata.hub.metadata_schema or {}
    cursor = find_key(document.text, line, character)
    if cursor.in_value:
        rules = rules_at(schema, [*cursor.parents, cursor.key])
        space = " " * document.text.text(line)[: cursor.span.start].endswith(":")
        is_bare = r"true|false" if rules.get("type") == "boolean" else r"[A-Za-z][\w .-]{3,}"
        return cursor.span, [
            (c, space + (c if re.fullmatch(is_bare, c) else json.dumps(c)), "") for c in choices(rules)
        ]
    holder = rules_at(schema, cursor.parents)
    properties = resolved(holder.get("items", holder), schema).get("properties", {})
    others = (document.text.text(number) for number in range(len(document.text.lines)) if number != line)
    taken = set() if cursor.parents else {text.partition(":")[0] for text in others}
    is_quoted = document.text.text(line)[: cursor.span.start].endswith(("'", '"'))
    return cursor.span, [
        (key, key if cursor.has_colon or is_quoted else f"{key}: ", describe_key(resolved(rules, schema)))
        for key, rules in properties.items()
        if key not in taken
    ]
