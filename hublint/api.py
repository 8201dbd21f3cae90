"""The Python API, for forecast pipelines. Import its names from `hublint`."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any

from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import HublintError
from hublint.engine.jobs import Job
from hublint.engine.lint import FAILURES
from hublint.engine.settings import Options
from hublint.engine.workspace import absolute
from hublint.fork.forks import Forks, forks_for
from hublint.fork.review import Review
from hublint.output.machine import JSON_FIELDS, as_record
from hublint.output.text import Painter, concise
from hublint.version import __version__

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Diagnostic", "HublintError", "Result", "SubmissionError", "__version__", "check", "check_frame", "template"]
StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Result:
    """What a check found. Iterating over it gives its diagnostics."""

    diagnostics: tuple[Diagnostic, ...]

    @property
    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self if diagnostic.severity == "error"]

    @property
    def warnings(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self if diagnostic.severity == "warning"]

    @property
    def ok(self) -> bool:
        """Whether there are no errors."""
        return not self.errors

    def raise_for_errors(self, strict: bool = False) -> None:
        """Raise `SubmissionError` if there are errors or, with `strict`, warnings."""
        if self.errors or (strict and self.warnings):
            raise SubmissionError(self)

    def to_frame(self) -> pd.DataFrame:
        """One row for each diagnostic, with the columns of the JSON output."""
        frame: pd.DataFrame = _pandas().DataFrame(map(as_record, self), columns=list(JSON_FIELDS))
        return frame.astype(dict.fromkeys(("line", "column", "end_line", "end_column", "row", "count"), "Int64"))

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(self.diagnostics)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        plain = Painter(None)
        return "\n".join(f"{concise(d, plain)}\n  help: {d.help}" for d in self) or "no problems"


class SubmissionError(ValueError):
    """A submission has errors. `result` holds them."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def check(
    path: StrPath,
    *more_paths: StrPath,
    hub: StrPath | None = None,
    profile: str | None = None,
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
) -> Result:
    """Lint files, folders or a whole hub, as `hublint check` does.

    `hub` is a checkout or a git URL. Raises `HublintError` where the command would exit with 2, and if there
    is no submission to check.
    """
    paths = [os.fspath(one) for one in (path, *more_paths)]
    return _run(Review.of_paths(_forks(hub, profile, select, ignore), paths))


def check_frame(
    frame: Any,
    path: StrPath,
    *,
    hub: StrPath | None = None,
    profile: str | None = None,
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
) -> Result:
    """Lint a pandas or polars DataFrame, or an Arrow table, as if it had been written to `path`. Nothing is written.

    The verdict depends on the format, so the table is saved in memory as `path`'s extension says, without
    a DataFrame's index. With `hub`, `path` may be a bare file name.
    """
    job = Job.of(path, _as_saved(frame, os.fspath(path)))
    return _run(Review(_forks(hub, profile, select, ignore), [job]))


def template(
    round: str,
    *,
    hub: StrPath | None = None,
    profile: str | None = None,
    targets: Sequence[str] = (),
    locations: Sequence[str] = (),
    output_types: Sequence[str] = (),
    ids: Mapping[str, Sequence[object]] | None = None,
) -> pd.DataFrame:
    """The template of a submission, as `hublint template` writes it, with `value` left for you to fill.

    `ids` chooses the values of other task ids, such as `{"horizon": [0, 1]}`.
    """
    import logging

    import pyarrow as pa

    from hublint.templates.choice import Choice, choose_form
    from hublint.templates.table import as_arrow, build_template

    nullable = {pa.int32(): _pandas().Int32Dtype()}
    choice = Choice.of(targets, locations, output_types, ids or {})
    found = _forks(hub, profile, (), ()).workspace([absolute(".")]).hub_here()
    form = choose_form(found, str(round), choice)
    built = build_template(found, form, choice)
    for omission in built.obstructed:
        logging.getLogger("hublint").warning("the template leaves out %s", omission)
    frame: pd.DataFrame = as_arrow(form, built.columns).to_pandas(types_mapper=nullable.get)
    return frame


def _forks(hub: StrPath | None, profile: str | None, select: Iterable[str], ignore: Iterable[str]) -> Forks:
    select, ignore = ((names,) if isinstance(names, str) else tuple(names) for names in (select, ignore))
    options = Options(None, profile, None, select, ignore)
    options.validate()
    return forks_for(hub, options)


def _run(review: Review) -> Result:
    # In this process: starting others would run the caller's script again on Windows and macOS.
    run = review.lint(parallel=False)
    for failure in (diagnostic for diagnostic in run.diagnostics if diagnostic.rule in FAILURES):
        raise HublintError(f"{failure.path}: {failure.message}", failure.help)
    if not run.checked:
        raise HublintError("there is no submission to check", "give a file in a hub's output folder, or name the hub")
    return Result(tuple(run.diagnostics))


def _as_saved(frame: Any, path: str) -> bytes:
    """The frame as its own library would write it."""
    import pyarrow as pa
    from pyarrow import csv

    from hublint.fixing.typed_edits import write_typed
    from hublint.hub.layout import TABLE_FORMATS
    from hublint.readers.arrow_arrays import without_views

    format = TABLE_FORMATS.get(path.rpartition(".")[2].lower(), "csv")
    is_pandas = hasattr(frame, "to_csv")
    if not (is_pandas or hasattr(frame, "__arrow_c_stream__")):
        raise TypeError(f"expected a pandas or polars DataFrame or an Arrow table, not {type(frame).__name__}")
    if not is_pandas and format not in ("csv", "parquet", "arrow"):
        raise HublintError("only pandas writes compressed CSV", "check the table as .csv or .parquet")
    polars_writer = getattr(frame, "write_ipc" if format == "arrow" else f"write_{format}", None)
    saved = io.BytesIO()
    try:
        if is_pandas and format in ("parquet", "arrow"):
            saved.write(write_typed(pa.Table.from_pandas(frame, preserve_index=False), format))
        elif is_pandas:
            frame.to_csv(saved, index=False, compression=None if format == "csv" else format)
        elif polars_writer:
            polars_writer(saved)
        elif format == "csv":
            table = pa.table(frame)
            csv.write_csv(pa.table(list(map(without_views, table.columns)), table.column_names), saved)
        else:
            saved.write(write_typed(pa.table(frame), format))
    except Exception as error:  # Each library has errors of its own for a column that it cannot write.
        raise HublintError(f"the table cannot be written as {format}: {error}", "give each column one type") from None
    return saved.getvalue()


def _pandas() -> ModuleType:
    try:
        import pandas
    except ImportError:
        raise HublintError("this needs pandas", "install hublint with its extra: hublint[pandas]") from None
    return pandas
