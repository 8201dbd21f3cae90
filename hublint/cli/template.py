"""Write the template of a submission, with its values left to fill in, or a commented metadata file."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.base.paths import show_path
from hublint.base.phrases import listing, plural, printable, quote
from hublint.cli.options import add_hub_options, open_forks, tell_config_source
from hublint.engine.workspace import absolute
from hublint.fixing.writing import create_file
from hublint.hub.hub import Hub
from hublint.hub.layout import MODEL_ID, TABLE_FORMATS
from hublint.hub.schedule import current_round
from hublint.table.table import VALUE
from hublint.templates.choice import Choice, choose_form
from hublint.templates.metadata import metadata_text
from hublint.templates.table import as_arrow, as_csv, build_template

_MOST_ROWS_AS_CSV = 500_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", required=True, metavar="TEAM-MODEL")
    parser.add_argument("--round", metavar="ID", help="default: the round that is open, or else the next or last")
    parser.add_argument("--metadata", action="store_true", help="write the model's metadata file instead")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: its place in the hub; - is standard output")
    parser.add_argument("--format", choices=("csv", "parquet", "arrow"), help="default: one that the round takes")
    rows = parser.add_argument_group("which rows (default: those that the hub asks for)")
    for flag in ("--target", "--location", "--output-type"):
        rows.add_argument(flag, action="append", default=[], metavar="A,B")
    rows.add_argument("--id", action="append", default=[], metavar="COLUMN=A,B", help="any other, as in horizon=0,1")
    add_hub_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if not re.fullmatch(MODEL_ID, arguments.model):
        help = "use letters, digits and _ in each, with one hyphen between: acme-arima"
        raise HublintError(f"{quote(arguments.model)} is not <team>-<model>", help)
    forks = open_forks(arguments)
    hub = forks.workspace([absolute(".")]).hub_here()
    tell_config_source(forks, hub)
    if arguments.metadata:
        place, about = hub.layout.metadata_paths(arguments.model)[0], "Fill in its empty values."
        content = metadata_text(hub, arguments.model).encode()
    else:
        place, about, content = _submission(hub, arguments)
    if arguments.output == "-":
        sys.stdout.buffer.write(content)
        return 0
    in_hub = hub.path(place) if hub.has_checkout and not forks.cached else Path(Path(place).name)
    path = Path(arguments.output or in_hub)
    create_file(path, content)
    print(f"Wrote {show_path(path, '')}. {about}")
    return 0


def _submission(hub: Hub, arguments: argparse.Namespace) -> tuple[str, str, bytes]:
    """Its place in the hub, a word about it, and its bytes."""
    ids = {name: _split([values]) for name, _, values in (entry.partition("=") for entry in arguments.id)}
    choice = Choice.of(_split(arguments.target), _split(arguments.location), _split(arguments.output_type), ids)
    form = choose_form(hub, arguments.round or current_round(hub), choice)
    columns, obstructed, not_chosen = build_template(hub, form, choice)
    rows = len(columns[VALUE].codes)
    taken = [name for name in form.formats if name in ("csv", "parquet", "arrow")] or ["csv"]
    large = rows > _MOST_ROWS_AS_CSV and "parquet" in taken
    format = (
        arguments.format
        or TABLE_FORMATS.get(Path(arguments.output or "").suffix[1:])
        or ("parquet" if large else taken[0])
    )
    if format not in taken:
        raise HublintError(f"hublint cannot write a {format} template for this round", f"use {listing(taken, 'or')}")
    if format == "csv":
        content = as_csv(columns)
    else:
        from hublint.fixing.typed_edits import write_typed

        content = write_typed(as_arrow(form, columns), format)
    for omission in (*obstructed, *not_chosen):
        print(f"hublint: the template leaves out {printable(omission)}", file=sys.stderr)
    place = f"{hub.layout.output_folder}/{arguments.model}/{form.id}-{arguments.model}{form.suffix}.{format}"
    return place, f"Fill in the value of its {plural(rows, 'row')}.", content


def _split(entries: list[str]) -> list[str]:
    return [value.strip() for entry in entries for value in entry.split(",") if value.strip()]
