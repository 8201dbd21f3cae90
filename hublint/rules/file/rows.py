"""Lines of a file that are not proper rows."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.diagnostics import Severity
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.table.arrays import Mask
from hublint.table.edits import DropRows, Fix
from hublint.table.table import Flaw


@rule(Scope.ROW, sees_misshapen_rows=True, timeless=True, for_target_data=True)
def ragged_row(forecast: Forecast) -> Iterator[Finding]:
    """A row has more or fewer cells than the header.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,1,200
    ```
    """
    width = len(forecast.table.names)
    if (rows := _with(forecast, Flaw.TOO_SHORT)) is not None:
        help = "write NA in a cell that does not apply; if this is the last line, the file was cut short"
        yield Finding(Message(f"the row has fewer cells than the header's {width}", help), rows)
    if (rows := _with(forecast, Flaw.TOO_LONG)) is not None:
        help = "look for a comma inside a number, a comma at the end, or row names (row.names = FALSE in R)"
        yield Finding(Message(f"the row has more cells than the header's {width}", help), rows)


@rule(Scope.ROW, sees_misshapen_rows=True, timeless=True, for_target_data=True)
def open_quote(forecast: Forecast) -> Iterator[Finding]:
    """A cell opens a quote that is never closed.

    ```csv
    2025-11-22,"wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    if (rows := _with(forecast, Flaw.OPEN_QUOTE)) is not None:
        yield Finding(Message("a quote in this row is never closed", "add the closing quote, or delete it"), rows)


@rule(Scope.ROW, fix="safe", sees_misshapen_rows=True, timeless=True, for_target_data=True)
def empty_row(forecast: Forecast) -> Iterator[Finding]:
    """A row holds nothing but commas or spaces. Spreadsheets write these for cells that were cleared.

    ```csv
    ,,,,,,,
    ```
    """
    if (rows := _with(forecast, Flaw.EMPTY)) is not None:
        message = Message("the row is empty", "delete it; in a spreadsheet, delete the row and not just its cells")
        yield Finding(message, rows, fix=Fix("delete the empty row", DropRows(rows)))


@rule(Scope.ROW, fix="safe", sees_misshapen_rows=True, timeless=True, for_target_data=True)
def repeated_header(forecast: Forecast) -> Iterator[Finding]:
    """The header appears again among the rows, where two files were joined or one was appended to.

    ```python
    frame.head(0).to_csv(path, mode="a", index=False)
    ```
    """
    if (rows := _with(forecast, Flaw.HEADER)) is not None:
        message = Message("the header is repeated here", "append with header=False in pandas, col.names = FALSE in R")
        yield Finding(message, rows, fix=Fix("delete the repeated header", DropRows(rows)))


@rule(Scope.ROW, sees_misshapen_rows=True, for_target_data=True)
def foreign_row(forecast: Forecast) -> Iterator[Finding]:
    """Hardly any cell of a row is one of the hub's, as in a line of totals or units.

    ```csv
    Total,,192,,,,,10452
    ```
    """
    if forecast.fit.mostly_unknown.any():
        what = "oracle value" if forecast.submission.is_target_data else "forecast"
        help = "delete it if it holds totals or a note; otherwise its cells are under the wrong headings"
        yield Finding(
            Message(f"the row is no {what}: most of its ids are unknown", help),
            forecast.blocks.rows(forecast.fit.mostly_unknown),
        )


@rule(Scope.TABLE, timeless=True, for_target_data=True)
def no_rows(forecast: Forecast) -> Iterator[Finding]:
    """The file has a header and no rows.

    A hub may start with empty target data, so there this is a warning.

    ```python
    frame.head(0).to_csv(path, index=False)
    ```
    """
    if forecast.fit.empty_or_header.all():
        message = Message("the file has no rows", "a filter or join in your pipeline probably left the table empty")
        severity: Severity | None = "warning" if forecast.submission.is_target_data else None
        yield Finding(message, span=forecast.submission.header_span(), severity=severity)


def _with(forecast: Forecast, flaw: Flaw) -> Mask | None:
    if forecast.table.flaws is None:
        return None
    rows: Mask = forecast.table.flaws == flaw
    return rows if rows.any() else None
