"""Where a hub keeps its files, and how they are named."""

from __future__ import annotations

import re
from fnmatch import fnmatchcase
from typing import NamedTuple

from hublint.base.dates import ISO_PATTERN

HUB_CONFIG, TARGET_FOLDER = "hub-config", "target-data"
TASKS, ADMIN, METADATA_SCHEMA, TARGET_DATA = CONFIG_FILES = (
    "tasks.json",
    "admin.json",
    "model-metadata-schema.json",
    "target-data.json",
)
CODECS = ("snappy", "gzip", "gz", "brotli", "zstd", "lz4", "lzo", "bz2")
TABLE_FORMATS = {
    "csv": "csv",
    "parquet": "parquet",
    "pqt": "parquet",
    "arrow": "arrow",
    "gz": "gzip",
    "zip": "zip",
}
"""What the bytes must be for each extension."""
YAML_EXTENSIONS = ("yml", "yaml")
NAME_PART = r"[A-Za-z0-9_]+"
MODEL_ID = f"{NAME_PART}-{NAME_PART}"


class FileName(NamedTuple):
    """The parts of a model output file's name, as far as they can be made out."""

    round_id: str | None
    model: str | None
    suffix: str
    extension: str
    well_formed: bool


class Layout(NamedTuple):
    output_folder: str = "model-output"
    metadata_folder: str | None = "model-metadata"
    """None where metadata sits in the model's folder, as `metadata-<team>-<model>.txt`."""
    formats: tuple[str, ...] = ("csv", "parquet")
    suffixes: tuple[str, ...] = ()
    companions: tuple[str, ...] = ()
    """Other files that may sit among the submissions, such as licences."""
    skip_models: tuple[str, ...] = ()
    locations_file: str | None = None
    tasks_file: str | None = None
    partition: tuple[str, ...] = ()
    updates: str = "in-window"

    def is_companion(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.companions)

    def metadata_paths(self, model: str) -> list[str]:
        if self.metadata_folder is None:
            return [f"{self.output_folder}/{model}/metadata-{model}.txt"]
        return [f"{self.metadata_folder}/{model}.{extension}" for extension in YAML_EXTENSIONS]

    def parse(self, name: str) -> FileName:
        stem, *endings = name.split(".")
        extension = endings[-1] if endings else ""
        middles = ("csv", *CODECS) if extension in ("gz", "zip") else CODECS
        fair_ending = len(endings) == 1 or (len(endings) == 2 and endings[0] in middles)
        suffix = next((s for s in self.suffixes if stem.endswith(s) and stem.count("-") not in (2, 4)), "")
        stem = stem.removesuffix(suffix)
        exact = re.fullmatch(rf"({ISO_PATTERN}|{NAME_PART})-({MODEL_ID})", stem)
        if exact and not re.fullmatch(ISO_PATTERN + r"\w*", stem):
            return FileName(exact[1], exact[2], suffix, extension, fair_ending)
        loose = re.search(rf"({ISO_PATTERN})[-_ ]*(.*)", stem)
        model = loose[2] if loose and re.fullmatch(MODEL_ID, loose[2]) else None
        return FileName(loose[1] if loose else None, model, suffix, extension, False)
