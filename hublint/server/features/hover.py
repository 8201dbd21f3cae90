"""What an id, a value or a metadata key means."""

from __future__ import annotations

import re

import numpy as np
from lsprotocol import types

from hublint.base import dates
from hublint.base.numbers import parse_number
from hublint.base.phrases import listing, plain, plural, printable, roughly
from hublint.hub.model import LOCATION, SAMPLE, TARGET
from hublint.hub.schemas import describe_key, rules_at
from hublint.readers.csv_cells import unquote
from hublint.server.buffer.rows import LiveRows
from hublint.server.document import LintedDocument
from hublint.server.features.cursor import CellCursor, find_cell, find_key
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.metadata import MetadataFile
from hublint.table.table import VALUE

_INTERVALS = (("50% interval", 0.25, 0.75), ("95% interval", 0.025, 0.975))


def hover(document: LintedDocument, position: types.Position, kind: types.MarkupKind) -> types.Hover | None:
    live = document.live
    line, character = document.text.cursor(position)
    if isinstance(live.subject, MetadataFile):
        key = find_key(document.text, line, character)
        about = describe_key(rules_at(live.subject.hub.metadata_schema or {}, [*key.parents, key.key]))
        lines, span = [key.key, about] if about and key.has_colon else [], key.span
    elif live.rows and (cursor := find_cell(live.rows, line, character)):
        lines, span = _about_cell(live.rows, cursor), cursor.record.span(cursor.position)
    else:
        return None
    if not lines:
        return None
    if kind == types.MarkupKind.Markdown:
        title, *rest = (escape_markdown(text) for text in lines if text)
        content = "\n\n".join([f"**{title}**", *rest])
    else:
        content = "\n".join(printable(text.strip()) for text in lines if text)
    return types.Hover(types.MarkupContent(kind, content), document.text.range(span))


def preferred_markup(client: types.ClientCapabilities) -> types.MarkupKind:
    """A client lists the formats that it can show, the best first."""
    abilities = client.text_document and client.text_document.hover
    return abilities.content_format[0] if abilities and abilities.content_format else types.MarkupKind.PlainText


def escape_markdown(text: str) -> str:
    """Text from a file or a config can be no link, image, tag or emphasis."""
    return re.sub(r"[\\`*\[\]<>#|~&!$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|:(?=//)", r"\\\g<0>", printable(text.strip()))


def _about_cell(live: LiveRows, cursor: CellCursor) -> list[str]:
    round, name = cursor.submission.round, cursor.column
    if name is None:
        return []
    if cursor.in_header:
        allowed = listing(map(plain, round.domain(name).listed), "or", most=10) if name in round.task_columns else ""
        return [f"{name} ({round.written_types.get(name, 'text')})", allowed]
    if name == VALUE:
        return _about_group(live, cursor.record.line)
    cell = cursor.cells.get(name) or unquote(cursor.record.cells[cursor.position])
    if name == LOCATION and (place := round.places.get(cell)):
        return [place.name, f"Population {place.population:,.0f}" if place.population else ""]
    if name == TARGET and (target := round.target(cell)):
        return [target.name, target.description, f"Units: {target.units}" if target.units else ""]
    if day := dates.iso_date(cell):
        year, week = dates.epiweek(day)
        return [f"{dates.weekday(day)} {day}", f"MMWR week {week} of {year} (EW{year}{week:02})"]
    return []


def _about_group(live: LiveRows, line: int) -> list[str]:
    row = live.row_at(line)
    if row is None or not live.submission.has_rows_to_judge:
        return []
    rows = live.rows_like(live.table.take(slice(row, row + 1)))
    forecast = Forecast(live.submission, live.table.take(rows).compacted())
    own = int(np.searchsorted(rows, row))
    members = np.flatnonzero(
        (forecast.groups.of_rows.codes == forecast.groups.of_rows.codes[own]) & np.isfinite(forecast.values)
    )
    output_type = forecast.cell(forecast.type_column, own)
    title = f"{plain(output_type)} for {forecast.describe(own)}"
    by_id = {forecast.cell(forecast.round.id_column, member): forecast.values[member] for member in members.tolist()}
    if output_type == "pmf":
        shares = listing((f"{plain(id)} {roughly(share)}" for id, share in by_id.items()), most=10)
        return [title, shares, f"Sum: {sum(by_id.values()):.10g}"]
    at = {parse_number(id or ""): value for id, value in by_id.items()} if output_type == "quantile" else {}
    if output_type == SAMPLE and len(members):
        levels = (0.025, 0.25, 0.5, 0.75, 0.975)
        at = dict(zip(levels, np.quantile(forecast.values[members], levels).tolist(), strict=True))
        title = f"{plural(len(members), 'sample')} for {forecast.describe(own)}"
    median = [f"Median: {roughly(at[0.5])}"] if 0.5 in at else []
    spans = (
        f"{label}: {roughly(at[low])} to {roughly(at[high])}"
        for label, low, high in _INTERVALS
        if low in at and high in at
    )
    return [title, *median, *spans]
