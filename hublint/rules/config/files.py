"""Each file of a config by itself: that it is there, is JSON, and has the format of its version."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.diagnostics import Severity, Span
from hublint.hub.layout import TARGET_DATA, TASKS
from hublint.rules.config.faults import Fault, gathered
from hublint.rules.config.wording import on_breaches, on_version
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.config.file import Config, ConfigFile, UnreadableConfig

_START = Span(0, 0, 0, 1)


@rule(Scope.CONFIG_FILE)
def config_missing(file: ConfigFile) -> Iterator[Finding]:
    """`hub-config` lacks `tasks.json`, `admin.json` or `model-metadata-schema.json`.

    ```python
    (hub / "hub-config/admin.json").unlink()
    ```
    """
    if file.is_absent and file.name != TARGET_DATA:
        names = file.files.names(file.path.parent)
        near = next((name for name in names if name.lower().startswith(file.path.stem)), None)
        help = f"rename {near}, if that is it" if near else "add it, starting from the hubverse's template hub"
        yield Finding(Message(f"the config has no {file.name}", f"every hubverse hub needs one: {help}"))


@rule(Scope.CONFIG_FILE, essential=True)
def config_syntax(file: ConfigFile) -> Iterator[Finding]:
    """A config file is not JSON in UTF-8.

    A comment or a byte-order mark is a warning, since the hubverse's R packages read past them.

    ```json hub-config/target-data.json
    {"date_col": "target_end_date",}
    ```
    """
    if file.text and file.text.encoding != "utf-8":
        help = "save it as UTF-8; PowerShell's > and older Windows editors write other encodings"
        yield Finding(Message("the file is not UTF-8", help), span=_START)
    elif file.text and file.text.bom:
        message = Message("the file starts with a byte-order mark, of which R warns", 'save it as "UTF-8" without BOM')
        yield Finding(message, span=_START, severity="warning")
    if isinstance(file, UnreadableConfig):
        message = Message(f"not valid JSON: {file.reason.message}", file.reason.help)
        yield Finding(message, span=file.reason.span or _START)
    elif isinstance(file, Config):
        if commas := file.json.last_commas:
            message = Message("JSON allows no comma after the last item", "delete the comma")
            yield Finding(message, span=commas[0], other_spans=commas[1:])
        if comments := file.json.comments:
            help = "R reads past it, but tools in Python and JavaScript do not: move its words to a README"
            message = Message("JSON has no comments", help)
            yield Finding(message, span=comments[0], severity="warning", other_spans=comments[1:])


@rule(Scope.CONFIG)
def config_repeated_key(config: Config) -> Iterator[Finding]:
    """An object has a key twice. R reads the first, and JavaScript and Python the last.

    The hubverse refuses this in `tasks.json` and `target-data.json`. In the other files it is a warning.

    ```json hub-config/target-data.json
    {"date_col": "date", "date_col": "target_end_date"}
    ```
    """
    by_key: dict[str, list[tuple[Span, Span]]] = {}
    for key, span, first in config.json.repeated_keys():
        by_key.setdefault(key, []).append((span, first))
    severity: Severity | None = None if config.name in (TASKS, TARGET_DATA) else "warning"
    for key, ((span, first), *others) in by_key.items():
        message = Message(f'the key "{key[:60]}" is there twice', "keep one", related=(first, "the first of the two"))
        yield Finding(message, span=span, severity=severity, other_spans=[span for span, _ in others])


@rule(Scope.CONFIG)
def config_version(config: Config) -> Iterator[Finding]:
    """`schema_version` is not the address of a hubverse schema for this file, or the files are of different versions.

    A version before 2.0.0, or after those that hublint knows, is a warning that the file's format was not checked.

    ```python
    admin = hub / "hub-config/admin.json"
    admin.write_text(admin.read_text().replace("v6.0.0", "v5.1.0"))
    ```
    """
    return on_version(config)


@rule(Scope.CONFIG)
@gathered
def config_format(config: Config) -> Iterator[Fault]:
    """A key is absent, unknown in the file's version, or has a value that the format does not allow.

    The format is the hubverse's or, for the metadata schema, that of JSON Schema.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"56"', "56"))
    ```
    """
    return on_breaches(config) if config.has_known_format else iter(())
