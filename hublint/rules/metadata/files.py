"""The name, place and syntax of a metadata file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hublint.base import limits
from hublint.base.phrases import listing, quote
from hublint.hub.layout import MODEL_ID, YAML_EXTENSIONS
from hublint.readers.text import decode
from hublint.readers.unreadable import Unreadable
from hublint.rules.file.saving import finding_of
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.metadata import Metadata, MetadataFile, unboxed


@rule(Scope.METADATA_PATH)
def metadata_location(metadata: MetadataFile) -> Iterator[Finding]:
    """A metadata file is in the wrong folder, has the wrong extension, or is there twice.

    ```yaml model-output/acme-arima/acme-arima.yml
    team_abbr: acme
    ```
    """
    if metadata.folder is None:
        return
    model = _declared_model(metadata) or metadata.model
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
    declared, named = _declared_model(metadata), metadata.model
    if metadata.folder is None and "-" not in named:
        return
    if any(breach.keyword == "pattern" and breach.path[0] in _name_keys(metadata) for breach in metadata.breaches):
        return
    if declared and declared != named:
        keys = _name_keys(metadata)
        wrong = keys[-1] if declared.partition("-")[0] == named.partition("-")[0] else keys[0]
        says = f"{listing(keys)} {'say' if keys[1:] else 'says'} {quote(declared)}"
        yield Finding(
            Message(
                f"the file's name says {quote(named)}, but {says}",
                "make them agree, letter for letter; the model's folder and forecasts carry the same name",
            ),
            span=metadata.yaml.entry((wrong,)).value,
        )
    elif declared and metadata.hub.layout.metadata_folder and not re.fullmatch(MODEL_ID, named):
        # A schema may allow a "+" that the hubverse's file names do not.
        message = f"the hub cannot read {quote(named)} as <team>-<model>"
        yield Finding(Message(message, "use only letters, digits and _ in each, with one hyphen between"))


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
    others = [name for name in names if name.partition(".")[0] != metadata.model]
    for check in (check for check in metadata.hub.metadata_checks[0] if check.rule == "team-models"):
        counted, key = others, "team_abbr"
        if check.designated_only:
            key = "designated_model"
            if metadata.content.get(key) is not True:
                continue
            counted = [n for n in others if _is_designated(metadata.files.read(root / folder / n, limits.YAML_BYTES))]
        if len(counted) >= (check.maximum or 0):
            models = sorted([metadata.model, *(name.partition(".")[0] for name in counted)])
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
    from hublint.readers.yaml_file import YamlFile

    try:
        content = YamlFile(decode(data).data).value
    except Unreadable:
        return False
    return isinstance(content, dict) and content.get("designated_model") is True


def _name_keys(metadata: MetadataFile) -> list[str]:
    key = metadata.settings.get("name-key") or ("model_id" if "model_id" in metadata.content else None)
    return [key] if key else ["team_abbr", "model_abbr"]


def _declared_model(metadata: MetadataFile) -> str | None:
    parts = [unboxed(metadata.content.get(key)) for key in _name_keys(metadata)]
    return "-".join(parts) if all(isinstance(part, str) for part in parts) else None
