"""A hubverse hub's `validations.yml`: its optional checks, as parameters for hublint's general rules."""

from __future__ import annotations

from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from hublint.base.errors import ConfigError
from hublint.base.numbers import parse_number
from hublint.base.phrases import listing, quote
from hublint.files.view import FileView
from hublint.hub.dialects.r_expressions import UnknownExpression, parse_expression
from hublint.hub.model import HORIZON, LOCATION, Check, Round
from hublint.hub.profiles.profile import selections
from hublint.hub.reading import RESTORE, as_list, inside, read_config, read_records, understanding, without_nulls
from hublint.readers.unreadable import Unreadable

PATH = "hub-config/validations.yml"
_OUTPUT_STAGES = ("validate_model_file", "validate_model_data")
_METADATA_STAGES = ("validate_model_metadata",)
_TARGET_STAGES = ("validate_target_dataset", "validate_target_file", "validate_target_data")
Arguments = dict[str, Any]


class Validations:
    def __init__(self, files: FileView, root: Path, other_file: str | None = None) -> None:
        self.files = files
        self.root = root
        self.path = inside(files, root, other_file, root / PATH) if other_file else root / PATH
        self._populations: dict[tuple[str, str, str], dict[str, float]] = {}

    def for_round(self, round: Round) -> tuple[list[Check], list[str]]:
        """The checks on model output, and the names of those that are the hub's own code."""
        checks, unchecked = self._read(round.id, _OUTPUT_STAGES)
        for column in (name for check in checks for name in (check.column, check.start, check.horizon)):
            if column and column not in round.task_columns:
                message = f'a check names the column "{column}", which round {round.id} does not have'
                raise ConfigError(self.path, message, RESTORE)
        return checks, unchecked

    def for_metadata(self) -> tuple[list[Check], list[str]]:
        return self._read("default", _METADATA_STAGES)

    def for_target_data(self) -> list[str]:
        """The names of the hub's own checks on target data."""
        return self._read("default", _TARGET_STAGES)[1]

    def _read(self, round_id: str, stages: tuple[str, ...]) -> tuple[list[Check], list[str]]:
        checks, unchecked = [], []
        with understanding(self.path):
            settings = _merge(self._document.get("default") or {}, self._inherited(round_id))
            for entry in (entry for stage in stages for entry in (settings.get(stage) or {}).values() if entry):
                try:
                    checks.append(self._check(entry))
                except UnknownExpression:
                    unchecked.append(str(entry["fn"]))
        return checks, unchecked

    def _inherited(self, key: str, heirs: tuple[str, ...] = ()) -> dict[str, Any]:
        """An entry laid over those that it inherits, of which the first counts most."""
        entry: dict[str, Any] = {} if key in heirs else self._document.get(key) or {}
        for parent in as_list(entry.get("inherits") or None):
            entry = _merge(self._inherited(str(parent), (*heirs, key)), entry)
        return entry

    def _check(self, entry: Arguments) -> Check:
        function = entry["fn"]
        if function == "clade_prop_sum_one":
            return Check("sum-to-one", ({"output_type": ("mean", "sample")},), column="clade", tolerance=1e-3)
        if entry.get("source") or entry.get("pkg") not in (None, "hubValidations"):
            raise UnknownExpression(function)
        given = without_nulls(_evaluate(entry.get("args") or {}))
        if function == "opt_check_tbl_horizon_timediff":
            horizon, days = given.get("horizon_colname", HORIZON), _days(given.get("timediff"), 7)
            return Check("end-date", **_date_columns(given), horizon=horizon, days=days)
        if function == "opt_check_tbl_col_timediff":
            return Check("end-date", **_date_columns(given), offset=_days(given.get("timediff"), 14))
        if function == "opt_check_tbl_counts_lt_popn":
            column = given.get("location_col", LOCATION)
            path = given.get("popn_file_path", "auxiliary-data/locations.csv")
            populations = self._read_populations(path, column, given.get("popn_col", "population"))
            return Check(
                "above-population",
                selections(given.get("targets") or []),
                column=column,
                populations=populations,
            )
        if function == "opt_check_metadata_team_max_model_n":
            return Check("team-models", severity="error", maximum=int(given.get("n_max", 2)))
        raise UnknownExpression(function)

    def _read_populations(self, relative: str, key: str, column: str) -> dict[str, float]:
        if (relative, key, column) not in self._populations:
            path = inside(self.files, self.root, relative, self.path)
            records = read_records(self.files, path)
            if absent := [name for name in (key, column) if records and name not in records[0]]:
                header = quote(",".join(filter(None, records[0])))
                message = f"the population check needs the column {listing(absent)}, and the header is {header}"
                raise ConfigError(path, message, RESTORE)
            found = {record[key]: parse_number(record[column]) for record in records}
            self._populations[relative, key, column] = {k: n for k, n in found.items() if n is not None}
        return self._populations[relative, key, column]

    @cached_property
    def _document(self) -> dict[str, Any]:
        if not self.files.exists(self.path):
            return {}
        from hublint.readers.yaml_file import YamlFile

        try:
            return YamlFile(read_config(self.files, self.path)).value or {}
        except Unreadable as error:
            raise ConfigError(self.path, error.message, RESTORE, error.span and error.span.line + 1) from None


def _merge(default: Any, override: Any) -> Any:
    if not (isinstance(default, dict) and isinstance(override, dict)):
        return override
    return default | {key: _merge(default.get(key), value) for key, value in override.items()}


def _evaluate(value: Any) -> Any:
    from hublint.readers.yaml_file import Expression

    if isinstance(value, dict):
        return {key: _evaluate(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_evaluate(item) for item in value]
    return parse_expression(value) if isinstance(value, Expression) else value


def _date_columns(given: Arguments) -> Arguments:
    return {"start": given["t0_colname"], "column": given["t1_colname"]}


def _days(period: object, default: int) -> int:
    if period is None:
        return default
    if not isinstance(period, timedelta):
        raise UnknownExpression(period)
    return period.days
