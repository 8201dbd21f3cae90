"""A model output file among the others: its metadata, its round's other files, and other models."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from hublint.base.derived import derived
from hublint.base.phrases import listing, nearest, quote
from hublint.files.view import FileView
from hublint.hub.layout import TABLE_FORMATS
from hublint.hub.model import Check
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.submission import OutputFile
from hublint.table.table import fold_name

if TYPE_CHECKING:
    from hublint.subjects.metadata import MetadataFile


@rule(Scope.PATH)
def missing_metadata(file: OutputFile) -> Iterator[Finding]:
    """The model has no metadata file.

    Before a commit, a metadata file that is neither committed nor staged counts as missing, because it
    would not reach the hub.

    ```csv model-output/acme-new/2025-11-22-acme-new.csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    hub, model = file.hub, file.name.model
    if not (hub.has_checkout and model and hub.wants_metadata) or file.has_metadata(model):
        return
    if file.model_folder not in (None, model) or file.is_stray:
        return
    wanted = hub.layout.metadata_paths(model)
    folder = (hub.root / wanted[0]).parent
    if untracked := next((p for p in wanted if os.path.basename(p) in hub.files.names(folder)), None):
        help = f"it exists, but git does not have it: run `git add {untracked}`"
    elif near := _metadata_meant_for(file, model, folder):
        help = (
            f"if {near} is this model's, spell the model alike in that file's name and keys and in its forecasts; "
            f"if not, create {wanted[0]}"
        )
    else:
        help = f"create {wanted[0]}; `hublint template --metadata --model {model}` starts one"
    yield Finding(Message(f"the model {model} has no metadata file", help))


@rule(Scope.PATH)
def repeated_submission(file: OutputFile) -> Iterator[Finding]:
    """The model has more than one file for this round, for example both CSV and parquet.

    A hubverse hub counts any file whose name contains this one's, such as a `.csv.bak` that git tracks.

    ```python
    frame.to_parquet(path.with_suffix(".parquet"))
    ```
    """
    name, layout = file.name, file.hub.layout
    if not (name.well_formed and file.hub.has_checkout and file.model_folder == name.model):
        return
    stem = f"{name.round_id}-{name.model}{name.suffix}."
    folder = file.hub.root / layout.output_folder / str(name.model)
    own, own_stem = file.path.name, file.path.stem
    beside = [other for other in file.files.names(folder) if other != own and other[0] != "."]
    others = [n for n in beside if n.startswith(stem) and layout.parse(n).extension in TABLE_FORMATS]
    help = "keep one file, with all the targets in it, and delete the rest"
    if not (others or layout.suffixes) and layout.metadata_folder:
        others = [n for n in beside if own_stem in n and file.files.is_tracked(folder / n)]
        help = f"the hub counts any name that contains {own_stem}: keep this file, and move the rest out"
    if others:
        message = f"round {name.round_id} has more than one file of this model: also {listing(others)}"
        yield Finding(Message(message, help))


@rule(Scope.PATH, "warning")
def name_length(file: OutputFile) -> Iterator[Finding]:
    """A new team's or model's abbreviation is longer than the hub's instructions allow.

    This is said of a model's first submission only: once a hub has merged a name, changing it does more harm.

    ```toml
    [[checks]]
    rule = "name-length"
    maximum = 4
    ```
    """
    model = file.name.model
    for check in file.round.checks_of("name-length"):
        long = [part for part in (model or "").split("-") if len(part) > (check.maximum or 0)]
        if long and not _has_earlier_round(file):
            yield Finding(_too_long(long, check), severity=check.severity)


@rule(Scope.PATH, "warning")
def name_case(file: OutputFile | MetadataFile) -> Iterator[Finding]:
    """The model's name differs from another's only in capital letters.

    Windows and macOS take such names for one, so the two models' folders run together in every clone there.

    ```yaml model-metadata/ACME-arima.yaml
    team_abbr: ACME
    model_abbr: arima
    ```
    """
    model, hub = file.name.model if isinstance(file, OutputFile) else file.model, file.hub
    folders = (hub.root / folder for folder in (hub.layout.output_folder, hub.layout.metadata_folder) if folder)
    listings = [_models_like(file.files, folder, model or "") for folder in folders]
    # A folder and a metadata file that merely disagree have their own findings.
    beside = (name for names in listings if model in names for name in names)
    if model and (others := sorted({name for name in beside if name != model})):
        message = f"the model {model} differs from {listing(others)} only in case"
        yield Finding(Message(message, "if they are one model, use the spelling that the hub has; else rename yours"))


@derived
def _models_like(files: FileView, folder: Path, model: str) -> list[str]:
    """The spellings of a model among a folder's entries. git keeps no empty folder."""
    alike = (folder / name for name in files.names(folder) if name.partition(".")[0].lower() == model.lower())
    return [path.name.partition(".")[0] for path in alike if files.is_file(path) or files.names(path)]


def _too_long(parts: list[str], check: Check) -> Message:
    return Message(
        f"{listing(map(quote, parts))} {'is' if len(parts) == 1 else 'are'} longer than the "
        f"{check.maximum} characters that the hub's instructions allow",
        "if the hub does not know the model by this name yet, shorten it in the folder, files and metadata",
    )


def _metadata_meant_for(file: OutputFile, model: str, folder: Path) -> str | None:
    """A metadata file of nearly the model's name, which belongs to no other model's folder."""
    models = file.files.names(file.hub.root / file.hub.layout.output_folder)
    stems = {name.rpartition(".")[0] or name: name for name in file.files.names(folder)}
    unclaimed = {fold_name(stem): name for stem, name in stems.items() if stem == model or stem not in models}
    containing = next((stem for stem in unclaimed if fold_name(model) in stem), None)
    return unclaimed.get(containing or nearest(fold_name(model), unclaimed, cutoff=0.85) or "")


def _has_earlier_round(file: OutputFile) -> bool:
    names = file.files.names(file.path.parent) if file.model_folder else []
    rounds = (file.hub.layout.parse(name).round_id for name in names if name < file.path.name)
    return any(rounds)
