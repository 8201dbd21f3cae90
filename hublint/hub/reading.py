"""Reading a hub's own files. Whatever goes wrong is the config's fault, and is reported against it."""

from __future__ import annotations

import io
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hublint.base import limits
from hublint.base.errors import ConfigError, UnsupportedHub, explain
from hublint.files.view import FileView
from hublint.readers.text import decode, refuse_conflicts
from hublint.readers.unreadable import Unreadable

RESTORE = "this is the hub's file, not your forecast: restore it from the upstream hub, or tell its maintainers"
_TEXT_OR_COMMENT = rb'(?s)("[^"\\]*(?:\\.[^"\\]*)*"?)|//[^\n]*|/\*.*?(?:\*/|\Z)'


def inside(files: FileView, root: Path, relative: str, named_in: Path) -> Path:
    """A path from a config, which may not lead out of the hub, by `..` or by a link."""
    path = Path(os.path.normpath(root / relative))
    if "\0" in relative or not files.is_within(path, root):
        raise ConfigError(named_in, f'the path "{relative}" leads outside the hub', "use a path within the hub")
    return path


def unsupported(path: Path) -> UnsupportedHub:
    help = "hublint reads the hubverse's hub-config and CDC's project-config.json; a hublint.toml can describe another"
    return UnsupportedHub(path, "this is not the config of a kind of hub that hublint supports", help)


def read_config(files: FileView, path: Path, help: str = RESTORE) -> bytes:
    """A config file's text, in UTF-8 however it was saved."""
    try:
        raw = files.read(path, limits.CONFIG_BYTES + 1)
        if len(raw) > limits.CONFIG_BYTES:
            raise ConfigError(path, f"the file is over {limits.CONFIG_BYTES // limits.MIB} MiB", help)
        data = decode(raw).data
        refuse_conflicts(data)
    except OSError as error:
        raise ConfigError(path, f"cannot be read: {explain(error).message}", help) from None
    except Unreadable as error:
        raise ConfigError(path, error.message, help, error.span and error.span.line + 1) from None
    return data


def read_json(files: FileView, path: Path) -> dict[str, Any]:
    try:
        content = _parse_json(read_config(files, path))
    except json.JSONDecodeError as error:
        raise ConfigError(path, f"not valid JSON: {error.msg}", RESTORE, error.lineno) from None
    except (RecursionError, ValueError):
        raise ConfigError(path, "the JSON is nested too deeply, or holds too long a number", RESTORE) from None
    if not isinstance(content, dict):
        raise ConfigError(path, "expected a JSON object", RESTORE)
    return content


def as_list(value: Any) -> list[Any]:
    """For the keys that take one thing or several."""
    return value if isinstance(value, list) else [] if value is None else [value]


def without_nulls(value: Any) -> Any:
    """To R, a key with no value is an absent key."""
    if isinstance(value, dict):
        return {key: without_nulls(item) for key, item in value.items() if item is not None}
    is_nested = isinstance(value, list) and value and isinstance(value[0], dict)
    return list(map(without_nulls, value)) if is_nested else value


def _parse_json(data: bytes) -> Any:
    """As R's jsonlite does, which takes comments. They become spaces, so that an error keeps its line."""
    try:
        return json.loads(data)
    except json.JSONDecodeError:
        return json.loads(re.sub(_TEXT_OR_COMMENT, lambda found: found[1] or re.sub(rb"[^\n]", b" ", found[0]), data))


def read_records(files: FileView, path: Path) -> list[dict[str, str]]:
    """A small table, such as the locations, with every cell as text."""
    import csv

    if path.suffix in (".parquet", ".arrow"):
        from pyarrow import feather, parquet

        from hublint.readers.arrow_arrays import arrow_input

        with understanding(path):
            source = arrow_input(files.content(path))
            table = parquet.ParquetFile(source).read() if path.suffix == ".parquet" else feather.read_table(source)
        return [{name: "" if v is None else str(v) for name, v in row.items()} for row in table.to_pylist()]
    try:
        return list(csv.DictReader(io.StringIO(read_config(files, path).decode(), newline=""), restval=""))
    except csv.Error as error:
        raise ConfigError(path, f"not valid CSV: {error}", RESTORE) from None


@contextmanager
def understanding(path: Path) -> Iterator[None]:
    """Real configs often break their schema, so loaders read what they need and fail only on that."""
    try:
        yield
    except KeyError as error:
        raise ConfigError(path, f"the entry {error} is missing", RESTORE) from None
    except (TypeError, ValueError, AttributeError, IndexError, OverflowError, OSError) as error:
        raise ConfigError(path, f"an entry is not of the expected form: {error}", RESTORE) from None
