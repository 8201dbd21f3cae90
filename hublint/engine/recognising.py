"""Which round a file is for and, outside any hub, which built-in format it has."""

from __future__ import annotations

import re
from datetime import datetime

import numpy as np

from hublint.base import dates
from hublint.base.errors import HublintError
from hublint.base.phrases import listing
from hublint.engine.settings import Options, Settings
from hublint.engine.workspace import Workspace
from hublint.hub.addresses import address_for_table
from hublint.hub.hub import Hub
from hublint.hub.layout import FileName
from hublint.hub.model import LOCATION, TARGET, Round
from hublint.hub.profiles.profile import built_in, profile_names
from hublint.hub.schedule import current_round
from hublint.subjects.forecast.relations import derive
from hublint.subjects.header.names import Header, match_header, misfit
from hublint.subjects.header.swaps import with_swaps
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.table.arrays import count
from hublint.table.table import Table, fold_name


def choose_round(hub: Hub, file_name: str, table: Table | None) -> tuple[FileName, Round, bool]:
    """The parts of the name, the round to lint by, and whether the name failed to settle that."""
    hub.require_rounds()
    name = hub.layout.parse(file_name)
    dated = hub.config.any_date or all(map(dates.iso_date, hub.round_ids[-1:]))
    if name.round_id and dated and not re.fullmatch(dates.ISO_PATTERN, name.round_id):
        name = name._replace(round_id=None, model=None, well_formed=False)
    forms = hub.forms(name.round_id or "")
    from_rows = not forms
    if not forms:
        forms = hub.stand_in_forms(name.round_id)
        written = _round_in_rows(table, hub, _pick(forms, name, table)) if table and forms else None
        if written and (hub.forms(written) or not name.round_id):
            forms = hub.forms(written) or hub.stand_in_forms(written)
    if not forms:
        raise HublintError("the hub describes no table for this file's date", "check the date, and the hub's rounds")
    return name, _pick(forms, name, table), from_rows


def _pick(forms: list[Round], name: FileName, table: Table | None) -> Round:
    fitting = [form for form in forms if name.well_formed and form.suffix == name.suffix] or forms
    return min(fitting, key=lambda form: misfit(table.names, form)) if table and fitting[1:] else fitting[0]


def _round_in_rows(table: Table, hub: Hub, form: Round) -> str | None:
    position = match_header(table.names, form).positions.get(form.column or "")
    column = None if position is None else table.columns[position]
    if not column or not len(table):
        return None
    commonest = (column.spellings[int(count(column.key).argmax())] or "").strip()
    days = set(dates.possible_dates(commonest).values())
    if len(days) == 1:
        return str(days.pop())
    return commonest if not form.date or hub.forms(commonest) else None


def meant_round(hub: Hub, round: Round, table: Table | None, now: datetime | None) -> str | None:
    """For a round that the hub does not have: the one that the end dates fit, or else the open one if it is near."""
    nearest = hub.nearest_round(round.id) if not hub.forms(round.id) else None
    if not (nearest and round.date):
        return nearest
    by_distance = sorted(
        filter(None, map(dates.iso_date, hub.round_ids)), key=lambda day: abs(day - (round.date or day))
    )
    if table and (fitting := next((day for day in by_distance[:4] if _fits_end_dates(hub, str(day), table)), None)):
        return str(fitting)
    current = dates.iso_date(current_round(hub, now))
    return str(current) if current and abs((current - round.date).days) < 7 else nearest


def _fits_end_dates(hub: Hub, round_id: str, table: Table) -> bool:
    """By the first row."""
    form = hub.forms(round_id)[0]
    positions = match_header(table.names, form).positions
    cells = {name: column.at(0) for name, position in positions.items() if (column := table.columns[position])}
    cells.pop(form.column or "", None)
    expected = ((check.column, derive(check, form, cells)) for check in form.checks_of("end-date"))
    return any(cell and cell == cells.get(column) for column, cell in expected)


def standalone_profiles() -> list[str]:
    return [name for name in profile_names() if "tables" in built_in(name).document]


def recognise_profile(file_name: str, table: Table, workspace: Workspace) -> str:
    """The built-in profile that a file outside any hub fits best."""
    names = standalone_profiles()
    hubs = {name: workspace.hub(None, name, Settings(Options())) for name in names}
    scores = {name: score for name, hub in hubs.items() if (score := _score(hub, file_name, table))}
    best = [name for name, score in scores.items() if score == min(scores.values())]
    if not best and (address := address_for_table(table)):
        raise HublintError("this file is not in a hub, so there is no config to check it by", f"add --hub {address}")
    if not best:
        raise HublintError(
            "this file is not in a hub, and its columns, targets and locations fit no built-in format",
            f"name the hub's git URL or checkout with --hub, or one of {listing(names, 'or', most=9)} with --profile",
        )
    if best[1:]:
        raise HublintError(f"this file could be for {listing(best, 'or')}", "choose one with --profile")
    return best[0]


def _score(hub: Hub, file_name: str, table: Table) -> tuple[int, bool] | None:
    """Lower is better: what the profile cannot explain, and then whether it fails to list the round."""
    _, round, _ = choose_round(hub, file_name, table)
    header = with_swaps(match_header(table.names, round), table, lexicon_of(round, table.storage is not None))
    shares = known_shares(table, header, round)
    renamed = sum(fold_name(table.names[i]) != fold_name(name) for name, i in header.positions.items())
    misfits = len(header.missing) + len(header.extra) + renamed
    # Many hubs have the same columns. Only the targets and places tell them apart.
    if misfits > 2 or shares.get(TARGET) == 0 or shares.get(LOCATION, 1) <= 0.5:
        return None
    return 2 * misfits + sum(share < 1 for share in shares.values()), round.id not in hub.round_ids


def known_shares(table: Table, header: Header, round: Round) -> dict[str, float]:
    """For each task id but the round's, the share of its spellings that the hub knows."""
    table = table if table.flaws is None else table.take(np.flatnonzero(table.flaws == 0)).compacted()
    shares = {}
    for name, vocabulary in lexicon_of(round, table.storage is not None).columns.items():
        column = table.columns[header.positions[name]] if name in header.positions else None
        if name != round.column and column and column.spellings:
            known = [vocabulary.read(spelling).known for spelling in column.spellings[:200]]
            shares[name] = sum(known) / len(known)
    return shares
