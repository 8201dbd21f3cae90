"""The name, place and syntax of a metadata file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from hublint.base import limits
from hublint.base.phrases import listing, printable, quote
from hublint.hub.layout import MODEL_ID, YAML_EXTENSIONS
from hublint.readers.text import decode
from hublint.readers.unreadable import Unreadable
from hublint.readers.yaml_file import YamlFile
from hublint.rules.file.saving import finding_of
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.metadata import Metadata, MetadataFile, stem_of
from hublint.table.table import fold_name


@rule(Scope.METADATA_PATH)
def metadata_location(metadata: MetadataFile) -> Iterator[Finding]:
    """A metadata file is in the wrong folder, has the wrong extension, or is there twice.

    ```yaml model-output/acme-arima/acme-arima.yml
    team_abbr: acme
    ```
    """
    if metadata.folder is None:
        return
    model = metadata.declared_model or metadata.model
    layout, name = metadata.hub.layout, metadata.path.name
    wanted = layout.metadata_paths(metadata.model if layout.metadata_folder else model)
    folder, _, proper = wanted[0].rpartition("/")
    in_model_folder = not layout.metadata_folder and metadata.folder.rpartition("/")[0] == layout.output_folder
    if in_model_folder and metadata.folder.endswith("/" + metadata.model):
        folder, proper = metadata.folder, f"metadata-{metadata.model}.txt"
    if metadata.folder != folder:
        yield Finding(Message(f"this metadata file belongs in {folder}/", f"move it to {folder}/{proper}"))
    elif name not in [proper, *(path.rpartition("/")[2] for path in wanted)]:
        ending = listing((f".{e}" for e in YAML_EXTENSIONS), "or") if layout.metadata_folder else proper
        help = f"name it {proper}" if metadata.content else "if it is not metadata, move it out of the checkout"
        yield Finding(Message(f"a metadata file's name must end in {ending}", help))
    elif len(wanted) > 1 and all(metadata.files.has(metadata.hub.root / path) for path in wanted):
        yield Finding(Message("the model has both a .yml and a .yaml metadata file", "keep one of them"))


@rule(Scope.METADATA)
def metadata_name(metadata: Metadata) -> Iterator[Finding]:
    """A metadata file is not named after the team and model that it describes.

    ```yaml model-metadata/acme-arima.yml
    team_abbr: acme
    model_abbr: ARIMA
    ```
    """
    declared, named, keys = metadata.declared_model, metadata.model, metadata.name_keys
    if metadata.folder is None and "-" not in named:
        return
    refused = {b.path[0] for b in metadata.breaches if b.keyword == "pattern" and b.path}
    if not refused.isdisjoint(keys):
        return
    if declared is None:
        # The validator needs these keys whether or not the schema asks for them.
        absent = [key for key in keys if key not in metadata.content]
        if absent and metadata.content and metadata.is_read_by_r and not metadata.breaches:
            help = f"add {_naming(keys, named, metadata.content)}"
            yield Finding(Message(f"without {listing(absent)}, the file names no model", help))
    elif declared != named:
        wrong = keys[-1] if declared.partition("-")[0] == named.partition("-")[0] else keys[0]
        says = f"{listing(keys)} {'say' if keys[1:] else 'says'} {quote(declared)}"
        message = Message(f"the file's name says {quote(named)}, but {says}", _which_to_change(metadata, declared))
        yield Finding(message, span=metadata.yaml.entry((wrong,)).value)
    elif metadata.hub.layout.metadata_folder and not re.fullmatch(MODEL_ID, named):
        # A schema may allow a "+" or a "." that the hubverse's file names do not.
        odd = listing(map(quote, dict.fromkeys(re.findall(r"[^A-Za-z0-9_-]", named))))
        message = Message(
            f"the hub cannot read {quote(named)} as <team>-<model>" + (f", because of the {odd}" if odd else ""),
            f"use only letters, digits and _ in each, with one hyphen between, in {listing(keys)} and in the names "
            "of the model's files and folder",
        )
        yield Finding(message)


def _which_to_change(metadata: Metadata, declared: str) -> str:
    """The model's folder settles it, since its forecasts carry the same name."""
    hub, named = metadata.hub, metadata.model
    folders = metadata.files.names(hub.root / hub.layout.output_folder) if hub.has_checkout else []

    def renaming(model: str) -> str:
        return f"rename the file to {printable(metadata.path.name.replace(named, model, 1))}"

    def rewriting(model: str) -> str:
        return f"write {_naming(metadata.name_keys, model, metadata.content)}"

    def agreeing(model: str) -> str:
        return f", to agree with the folder {hub.layout.output_folder}/{printable(model)}/"

    is_fair = re.fullmatch(MODEL_ID, named)
    if is_fair and named in folders:
        return rewriting(named) + agreeing(named)
    if hub.has_checkout and any(metadata.files.has(hub.root / path) for path in hub.layout.metadata_paths(declared)):
        taken = f"{printable(declared)} has a metadata file already"
        return f"{taken}: " + (f"{rewriting(named)} if this is another model, or else " if is_fair else "") + "keep one"
    if declared in folders:
        return renaming(declared) + agreeing(declared)
    for folder in folders:
        if fold_name(folder) in (fold_name(named), fold_name(declared)) and re.fullmatch(MODEL_ID, folder):
            return f"{renaming(folder)} and {rewriting(folder)}{agreeing(folder)}"
    either = renaming(declared) + (f", or {rewriting(named)}" if is_fair else "")
    return f"{either}; the model's folder and forecasts carry the same name"


def _naming(keys: list[str], model: str, content: dict[str, Any]) -> str:
    """The entries that name a model, without those that the content has already."""
    parts = model.partition("-")[::2] if keys[1:] else (model,)
    entries = zip(keys, parts, strict=True)
    return listing(f"{key}: {quote(part)}" for key, part in entries if content.get(key) != part)


@rule(Scope.METADATA, essential=True, timeless=True)
def metadata_syntax(metadata: Metadata | Unreadable) -> Iterator[Finding]:
    """A metadata file is not valid YAML, is empty, or has a key twice.

    The usual causes are an unquoted `: ` within a value, a line that continues a value without being
    indented, a tab, and a missing comma between contributors.

    ```yaml model-metadata/acme-arima.yml
    methods: Model: an ARIMA
    ```
    """
    if isinstance(metadata, Unreadable):
        yield finding_of(metadata)
        return
    if not metadata.yaml.value:
        yield Finding(Message("the metadata file is empty", "`hublint template --metadata` starts one"))
    elif not metadata.content and metadata.path.name.endswith((*YAML_EXTENSIONS, ".txt")):
        yield Finding(Message('the metadata file holds no "key: value" entries', "put a space after each key's colon"))
    for name, span, first in metadata.yaml.repeated_keys:
        yield Finding(
            Message(f"the key {quote(name)} is given twice", "keep one", related=(first, "the first")), span=span
        )


@rule(Scope.METADATA, "warning")
def missing_licence_file(metadata: Metadata) -> Iterator[Finding]:
    """The metadata names `LICENSE.txt` as the licence, and there is no such file beside it.

    ```yaml model-metadata/acme-arima.yml
    license: LICENSE.txt
    ```
    """
    licence = metadata.path.with_name("LICENSE.txt")
    if metadata.content.get("license") == licence.name and not metadata.files.has(licence):
        message = Message(f"there is no {licence.name} in this folder", "add it, or name a standard licence")
        yield Finding(message, span=metadata.yaml.entry(("license",)).value)


@rule(Scope.METADATA, "warning")
def team_models(metadata: Metadata) -> Iterator[Finding]:
    """The team has more models, or more designated models, than the hub allows.

    ```toml
    [[checks]]
    rule = "team-models"
    maximum = 0
    ```

    ```yaml model-metadata/acme-arima.yml
    team_abbr: acme
    ```
    """
    root, folder = metadata.hub.root, metadata.hub.layout.metadata_folder
    if not (metadata.hub.has_checkout and folder and metadata.content):
        return
    team = metadata.model.partition("-")[0]
    names = [n for n in metadata.files.names(root / folder) if n.startswith(team + "-") and n.endswith(YAML_EXTENSIONS)]
    others = [name for name in names if stem_of(name) != metadata.model]
    for check in (check for check in metadata.hub.metadata_checks if check.rule == "team-models"):
        counted, key = others, "team_abbr"
        if check.designated_only:
            key = "designated_model"
            if metadata.content.get(key) is not True:
                continue
            counted = [n for n in others if _is_designated(metadata.files.read(root / folder / n, limits.YAML_BYTES))]
        if len(counted) >= (check.maximum or 0):
            models = sorted([metadata.model, *(stem_of(name) for name in counted)])
            kind = "designated models" if check.designated_only else "models"
            yield Finding(
                Message(
                    f"the team has {len(models)} {kind}, and the hub allows {check.maximum}: {listing(models)}",
                    check.reason or "withdraw one, or ask the hub's maintainers",
                ),
                span=metadata.yaml.entry((key,)).value,
                severity=check.severity,
            )


def _is_designated(data: bytes) -> bool:
    try:
        content = YamlFile(decode(data).data).value
    except Unreadable:
        return False
    return isinstance(content, dict) and content.get("designated_model") is True
