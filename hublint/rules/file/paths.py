"""The name and place of a model output file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hublint.base import dates, limits
from hublint.base.derived import derived
from hublint.base.diagnostics import Severity
from hublint.base.phrases import listing, quote
from hublint.files.git import working_tree_of
from hublint.hub.hub import Hub
from hublint.hub.layout import CODECS, MODEL_ID, NAME_PART
from hublint.rules.registry import STALE_CONFIG, Finding, Message, Scope, rule
from hublint.subjects.submission import OutputFile

_KEEP_ONE = "compare the two, and keep only the one that you mean to submit"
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
    help = _naming(file)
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
            cause = "the names of team and model may not hold dots"
            help = _renaming_model(file, dotted[1])
    elif name.model is None:
        cause = "after the round there must be exactly one more hyphen, between team and model"
        if (written_model := stem.removeprefix(round_id + "-")) == file.model_folder and "-" in written_model:
            help = _renaming_model(file, written_model)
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
        help = "write the extension in lower case" if same else _naming(file, verb="save it as")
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
    home = file.hub.root / output / str(model)
    # Where the disk ignores letter case, a misspelt folder would answer for the proper one.
    has_home = bool(model) and file.files.has(home)
    is_taken = has_home and file.files.has(home / file.path.name)
    if in_folder:
        message = f"the file is named for the model {quote(model)}, but is in the folder {quote(in_folder)}"
        if file.has_metadata(in_folder) and not file.has_metadata(str(model)):
            help = f"check that it was made for this hub, then {_naming(file, in_folder)}"
        elif in_folder.lower() == str(model).lower() and not has_home:
            help = f"rename the folder to {model}; on Windows and macOS, `git mv` it to another name first"
    elif folder == output:
        message = f"the file is directly in {output}/, not in its model's folder"
    elif folder.startswith(output + "/"):
        message = "the file is in a folder within a model's folder"
    else:
        message = f"this forecast is outside {output}/, where the hub will not take it"
    if is_taken:
        message += f"; {output}/{model}/ already has a file of this name"
        help = f"{_KEEP_ONE}, in that folder"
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
        if file.files.has(file.path.with_name(meant := file.path.name.replace(written, str(near), 1))):
            help = f"{meant} is there too: {_KEEP_ONE}, with {near} in its name and rows"
    elif day and near:
        message = f"{written} is not a round of this hub; the likeliest is {dates.describe(near)}"
    else:
        message = f"{quote(written)} is not a round of this hub, which has {listing(hub.round_ids[::-1])}"
    if file.round.id != written:
        help = f"its rows are for round {file.round.id}: {_naming(file)}"
    yield Finding(Message(message, help))


@rule(Scope.PATH, "note")
def upload_size(file: OutputFile) -> Iterator[Finding]:
    """A file that is in no git clone is too large for GitHub's web page, which takes uploads of up to 25 MB.

    ```python
    frame.assign(value=frame.value.astype(str) + " " * 150_000).to_csv(path, index=False)
    ```
    """
    if file.folder and _is_in_a_clone(file.hub):
        return
    if file.files.is_file(file.path) and (size := file.files.size(file.path)) > _WEB_UPLOAD_LIMIT:
        message = f"the file has {size / limits.MIB:,.0f} MB, and GitHub's web page takes uploads of up to 25 MB"
        yield Finding(Message(message, "round the values, write parquet if the hub takes it, or submit with git"))


@derived
def _is_in_a_clone(hub: Hub) -> bool:
    return working_tree_of(hub.root) is not None


def _without_codec(name: str) -> str:
    return re.sub(rf"\.(?:{'|'.join(CODECS)})(?=\.\w+$)", "", name)


def _for_drafts(file: OutputFile) -> Severity | None:
    return "note" if file.folder is None and file.name.round_id is None else None


def _naming(file: OutputFile, model: str | None = None, verb: str = "name it") -> str:
    """Advice on the proper name, which never has the user write over another forecast."""
    name = _proper_name(file, model)
    is_taken = name != file.path.name and file.files.has(file.path.parent / name)
    return f"{name} is there too: {_KEEP_ONE}, under that name" if is_taken else f"{verb} {name}"


def _renaming_model(file: OutputFile, written: str) -> str:
    team, _, rest = written.partition("-")
    model = "-".join(re.sub(r"\W", "_", part) for part in (team, rest))
    return f"{_naming(file, model)}, and call the model {model} in its folder and metadata too"


def _proper_name(file: OutputFile, model: str | None = None) -> str:
    name, formats = file.name, file.round.formats
    folder = file.model_folder
    model = model or name.model or (folder if re.fullmatch(MODEL_ID, folder or "") else None)
    extension = name.extension.lower() if name.extension.lower() in formats else formats[0]
    return f"{file.round.id}-{model or '<team>-<model>'}{file.round.suffix}.{extension}"
