"""The name and place of a model output file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from hublint.base import dates, limits
from hublint.base.diagnostics import Severity
from hublint.base.phrases import listing, quote
from hublint.files.view import FileView, working_tree_of
from hublint.hub.layout import CODECS, MODEL_ID, NAME_PART, TABLE_FORMATS
from hublint.hub.model import Check
from hublint.rules.registry import STALE_CONFIG, Finding, Message, Scope, rule
from hublint.subjects.metadata import MetadataFile
from hublint.subjects.submission import OutputFile
from hublint.table.table import fold_name

_WEB_UPLOAD_LIMIT = 25 * limits.MIB


@rule(Scope.PATH)
def file_name(file: OutputFile) -> Iterator[Finding]:
    """The file is not named `<round>-<team>-<model>.<format>`.

    Hubs take the round and the model from the name. Team and model may hold letters, digits and `_`, and
    exactly one hyphen stands between them. For a draft that is not named like a submission, this is a note.

    ```csv model-output/acme-arima/2025-11-22_acme-arima.csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    name, written = file.name, file.path.name
    if name.well_formed or file.is_stray:
        return
    stem, *endings = written.split(".")
    round_id = name.round_id or next((id for id in file.hub.round_ids if stem.startswith(id)), None)
    help = f"name it {_proper_name(file)}"
    if round_id is None:
        cause = "it does not start with the round, such as " + file.round.id
    elif not re.fullmatch(f"{dates.ISO_PATTERN}|{NAME_PART}", round_id):
        cause = f"the round's id {quote(round_id)} is neither a date nor made of letters, digits and _"
        help = "no file can be named for this round: ask the hub's maintainers to give it another id"
    elif odd := re.findall(r"[^A-Za-z0-9_.-]", written):
        cause = f"it holds {listing(map(quote, dict.fromkeys(odd)))}"
    elif not stem.startswith(round_id + "-"):
        cause = "it must start with the round and a hyphen"
    elif dotted := re.fullmatch(rf"{re.escape(round_id)}-([\w.]+-[\w.]+)\.\w+", _without_codec(written)):
        cause = f'it ends in ".{".".join(endings)}"'
        if file.model_folder == dotted[1] or name.model is None:
            model = dotted[1].replace(".", "_")
            cause = "the names of team and model may not hold dots"
            help = f"name it {_proper_name(file, model)}, and call the model {model} in its folder and metadata too"
    elif name.model is None:
        cause = "after the round there must be exactly one more hyphen, between team and model"
    else:
        cause = f'it ends in ".{".".join(endings)}"' if endings else "it has no extension"
    yield Finding(Message(f"the hub will not accept this file name: {cause}", help), severity=_for_drafts(file))


@rule(Scope.PATH)
def file_format(file: OutputFile) -> Iterator[Finding]:
    """The file's extension is not one that the round takes.

    ```csv model-output/acme-arima/2025-11-22-acme-arima.txt
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    extension, formats = file.name.extension, file.round.formats
    if extension and extension not in formats and not file.is_stray:
        same = extension.lower() in formats
        message = (
            f"this round takes {listing((f'.{name}' for name in formats), 'or')} files, not {quote('.' + extension)}"
        )
        help = "write the extension in lower case" if same else f"save it as {_proper_name(file)}"
        yield Finding(Message(message, help), severity=_for_drafts(file))


@rule(Scope.PATH)
def file_location(file: OutputFile) -> Iterator[Finding]:
    """The file is not in its model's folder.

    A hub rejects a file in the wrong part of its output folder, and never even sees one outside it.

    ```csv model-output/2025-11-22-acme-arima.csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    folder, model, output = file.folder, file.name.model, file.hub.layout.output_folder
    in_folder = file.model_folder
    is_at_home = in_folder and (model in (None, in_folder) or f"-{in_folder}." in file.path.name)
    if folder is None or file.is_stray or is_at_home:
        return
    help = f"move it to {output}/{model or '<team>-<model>'}/"
    is_taken = bool(model) and file.files.has(file.hub.root / output / str(model) / file.path.name)
    if in_folder:
        message = f"the file is named for the model {quote(model)}, but is in the folder {quote(in_folder)}"
        if _has_metadata(file, in_folder) and not _has_metadata(file, str(model)):
            help = f"name it {_proper_name(file, in_folder)}, and check that it was made for this hub"
    elif folder == output:
        message = f"the file is directly in {output}/, not in its model's folder"
    elif folder.startswith(output + "/"):
        message = "the file is in a folder within a model's folder"
    else:
        message = f"this forecast is outside {output}/, where the hub will not take it"
    if is_taken:
        message += f"; {output}/{model}/ already has a file of this name"
        help = "compare the two and delete the one that you do not mean to submit; moving this one would overwrite that"
    yield Finding(Message(message, help))


@rule(Scope.PATH)
def stray_file(file: OutputFile) -> Iterator[Finding]:
    """A file among the submissions is not a submission.

    The hub checks everything in its output folder as model output, so a script or a plot there fails the
    pull request.

    ```text model-output/acme-arima/notes.docx
    remember to refit
    ```
    """
    if file.is_stray:
        help = "move it out of the checkout; if git tracks it, also run `git rm --cached` on it"
        if file.path.stem.lower() == "readme":
            help = f"name it README{file.path.suffix}, in capitals: the hub passes over only that"
        yield Finding(
            Message(f"{quote(file.path.name)} is not a submission, and the hub allows nothing else here", help)
        )


@rule(Scope.PATH)
def unknown_round(file: OutputFile) -> Iterator[Finding]:
    """The round in the file's name is not one of the hub's.

    Most often the name has the day of submission, where the hub wants the round's own date.

    ```csv model-output/acme-arima/2025-11-19-acme-arima.csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    hub, written = file.hub, file.name.round_id or file.round.id
    if hub.forms(written) or file.is_stray:
        return
    day, near = dates.iso_date(written), dates.iso_date(file.meant_round)
    if file.round.id != written:
        near = file.round.date
    help = f"name the file for one of the hub's rounds; {STALE_CONFIG}"
    if day and near and abs((near - day).days) < 7:
        message = f"{written} is a {dates.weekday(day)}; the round is {dates.describe(near)}"
        help = f"use {near} in the file's name and rows"
    elif day and near:
        message = f"{written} is not a round of this hub; the likeliest is {dates.describe(near)}"
    else:
        message = f"{quote(written)} is not a round of this hub, which has {listing(hub.round_ids[::-1])}"
    if file.round.id != written:
        help = f"its rows are for round {file.round.id}: name it {_proper_name(file)}"
    yield Finding(Message(message, help))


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
    if not (hub.has_checkout and model and hub.wants_metadata) or _has_metadata(file, model):
        return
    if file.model_folder not in (None, model) or file.is_stray:
        return
    wanted = hub.layout.metadata_paths(model)
    folder = (hub.root / wanted[0]).parent
    if untracked := next((p for p in wanted if os.path.basename(p) in hub.files.names(folder)), None):
        help = f"it exists, but git does not have it: run `git add {untracked}`"
    elif near := [n for n in file.files.names(folder) if fold_name(model) in fold_name(n.partition(".")[0])]:
        help = f"create {wanted[0]}, or rename {near[0]} if that is this model's"
        if fold_name(near[0].rpartition(".")[0]) == fold_name(model):
            help = f"{near[0]} is nearly its name: spell the model alike there, in the keys inside, and here"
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
    beside = [other for other in file.files.names(folder) if other != file.path.name and other[0] != "."]
    others = [n for n in beside if n.startswith(stem) and layout.parse(n).extension in TABLE_FORMATS]
    help = "keep one file, with all the targets in it, and delete the rest"
    if not (others or layout.suffixes) and layout.metadata_folder:
        others = [n for n in beside if file.path.stem in n and file.files.is_tracked(folder / n)]
        help = f"the hub counts any name that contains {file.path.stem}: keep this file, and move the rest out"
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

    ```csv model-output/ACME-arima/2025-11-22-ACME-arima.csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    model, hub = file.name.model if isinstance(file, OutputFile) else file.model, file.hub
    folders = (hub.root / folder for folder in (hub.layout.output_folder, hub.layout.metadata_folder) if folder)
    listings = [_models_like(model or "", folder, file.files) for folder in folders]
    # A folder and a metadata file that merely disagree have their own findings.
    beside = (name for names in listings if model in names for name in names)
    if model and (others := sorted({name for name in beside if name != model})):
        message = f"the model {model} differs from {listing(others)} only in case"
        yield Finding(Message(message, "if they are one model, use the spelling that the hub has; else rename yours"))


@rule(Scope.PATH, "note")
def upload_size(file: OutputFile) -> Iterator[Finding]:
    """A file that is in no git clone is too large for GitHub's web page, which takes uploads of up to 25 MB.

    ```python
    frame.assign(value=frame.value.astype(str) + " " * 150_000).to_csv(path, index=False)
    ```
    """
    if file.folder and working_tree_of(file.hub.root):
        return
    if file.files.is_file(file.path) and (size := file.files.size(file.path)) > _WEB_UPLOAD_LIMIT:
        message = f"the file has {size / limits.MIB:,.0f} MB, and GitHub's web page takes uploads of up to 25 MB"
        yield Finding(Message(message, "round the values, write parquet if the hub takes it, or submit with git"))


def _models_like(model: str, folder: Path, files: FileView) -> list[str]:
    """The spellings of a model among a folder's entries. git keeps no empty folder."""
    alike = (folder / name for name in files.names(folder) if name.partition(".")[0].lower() == model.lower())
    return [path.name.partition(".")[0] for path in alike if files.is_file(path) or files.names(path)]


def _too_long(parts: list[str], check: Check) -> Message:
    return Message(
        f"{listing(map(quote, parts))} {'is' if len(parts) == 1 else 'are'} longer than the "
        f"{check.maximum} characters that the hub's instructions allow",
        "if the hub does not know the model by this name yet, shorten it in the folder, files and metadata",
    )


def _has_earlier_round(file: OutputFile) -> bool:
    names = file.files.names(file.path.parent) if file.model_folder else []
    rounds = (file.hub.layout.parse(name).round_id for name in names if name < file.path.name)
    return any(rounds)


def _without_codec(name: str) -> str:
    return re.sub(rf"\.(?:{'|'.join(CODECS)})(?=\.\w+$)", "", name)


def _for_drafts(file: OutputFile) -> Severity | None:
    return "note" if file.folder is None and file.name.round_id is None else None


def _has_metadata(file: OutputFile, model: str) -> bool:
    hub = file.hub
    return any(file.files.has(hub.root / path) for path in hub.layout.metadata_paths(model))


def _proper_name(file: OutputFile, model: str | None = None) -> str:
    name, formats = file.name, file.round.formats
    folder = file.model_folder
    model = model or name.model or (folder if re.fullmatch(MODEL_ID, folder or "") else None)
    extension = name.extension.lower() if name.extension.lower() in formats else formats[0]
    return f"{file.round.id}-{model or '<team>-<model>'}{file.round.suffix}.{extension}"
