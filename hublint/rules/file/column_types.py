"""How a parquet or Arrow file stores its columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from hublint.base.numbers import parse_number, spell_number
from hublint.readers.arrow_arrays import NARROW_FLOATS
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast
from hublint.table.edits import Fix, Retype
from hublint.table.table import ColumnType, Storage

_HOW_TO_CONVERT: dict[ColumnType, str] = {
    "text": 'astype("string") in pandas, as.character() in R',
    "integer": 'astype("Int32") in pandas, as.integer() in R',
    "double": "astype(float) in pandas, as.numeric() in R",
    "date": "pd.to_datetime(...).dt.date in pandas, as.Date() in R",
    "boolean": 'astype("boolean") in pandas, as.logical() in R',
}
_HOW_TO_REPLACE = {
    "string_view": "write with polars' own write_parquet(), or cast to pa.string(); R cannot read a string view",
    "date64": "cast to pa.date32(); R reads date64 as a time",
}


@rule(Scope.TABLE, fix="safe", for_target_data=True)
def column_type(forecast: Forecast) -> Iterator[Finding]:
    """A column of a parquet or Arrow file is stored with the wrong type.

    pandas stores dates as timestamps, and turns whole numbers into doubles as soon as one is missing.
    A pandas category or an R factor is stored as a dictionary, which hubverse hubs reject. A polars table that
    pyarrow writes has `string_view` columns, which R cannot read. The hub widens float32 ids to double, so that 0.025
    is no longer a level; float32 and decimal values are valid. In an Arrow file, R reads date64 as a time.

    ```python
    path.unlink()
    frame.astype({"horizon": float}).to_parquet(path.with_suffix(".parquet"))
    ```
    """
    storage, wanted_types = forecast.table.storage, forecast.round.written_types
    if storage is None:
        return
    faults = [
        (storage[position].name, wanted_types.get(name, "text"), verdict, name)
        for name, position in forecast.header.positions.items()
        if (verdict := type_verdict(forecast, name)) != "fine"
    ]
    previous = None
    for stored, wanted, verdict, name in sorted(faults, key=lambda fault: fault[:3]):
        yield Finding(
            _message(forecast, name, stored, wanted),
            column=name,
            severity="warning" if verdict == "tolerated" else None,
            fix=_retype(forecast, name, wanted),
            continues=previous == (stored, wanted),
        )
        previous = (stored, wanted)


def _message(forecast: Forecast, name: str, stored: str, wanted: ColumnType) -> Message:
    if wanted == "double" and (changed := _changed_by_widening(forecast, name)):
        return Message(
            f"{name} is stored as {stored}, so the hub reads {changed[0]} as {changed[1]}",
            "make it double (float64) from the start, or round it after converting: converting alone keeps the noise",
        )
    how = _HOW_TO_REPLACE.get(stored) or _HOW_TO_CONVERT.get(wanted, "as the hub's config has it")
    shown = "a category (dictionary)" if stored == "dictionary" else stored
    return Message(f"{name} is stored as {shown}, but the hub wants {wanted}", f"convert it: {how}")


def type_verdict(forecast: Forecast, name: str) -> str:
    """Whether a column's stored type is "fine", "tolerated" or "wrong"."""
    storage, position = forecast.table.storage, forecast.header.positions.get(name)
    if storage is None or position is None:
        return "fine"
    stored, round = storage[position], forecast.round
    if stored.name == "string_view":  # R cannot read it, whatever the hub.
        return "wrong"
    if _changed_by_widening(forecast, name):
        return "wrong"
    if name in round.sample_columns or (stored.type == round.types.get(name, "text") and not stored.categorical):
        return "fine"
    if _listed(stored, name, round.conventions.accepted_types):
        return "fine"
    return "tolerated" if _listed(stored, name, round.conventions.tolerated_types) else "wrong"


def _changed_by_widening(forecast: Forecast, name: str) -> tuple[str, str] | None:
    """One of the hub's ids that a narrow float cannot hold, and the double that the hub then finds in its place."""
    storage, round = forecast.table.storage, forecast.round
    narrow = NARROW_FLOATS.get(storage[forecast.header.positions[name]].name) if storage else None
    if narrow is None or name not in forecast.ids.columns or round.conventions.numbers == "close":
        return None
    domains = list(map(round.id_domain, round.output_types)) if name == round.id_column else [round.domain(name)]
    column, readings = forecast.ids.read(name)
    for spelling, reading in zip(column.spellings, readings, strict=True):
        if spelling and any(reading.meaning in domain.listed for domain in domains):
            meant, widened = parse_number(reading.meaning or ""), float(narrow(spelling))
            if meant is not None and meant != widened:
                return str(reading.meaning), spell_number(widened)
    return None


def _listed(stored: Storage, name: str, kinds: Mapping[str, tuple[str, ...]]) -> bool:
    return ("categorical" if stored.categorical else stored.type) in (
        *kinds.get(name, ()),
        *kinds.get("*", ()),
    )


def _retype(forecast: Forecast, name: str, wanted: ColumnType) -> Fix | None:
    """A fix only where every cell survives the conversion."""
    position, title = forecast.header.positions[name], f"store {name} as {wanted}"
    stored = (forecast.table.storage or [])[position]
    if name == forecast.round.value_column:
        values = forecast.values[~np.isnan(forecast.values)]
        exact = (np.abs(values) < 2**31).all() and (values == np.rint(values)).all()
        is_rounded = stored.type == "integer" and (np.abs(values) >= 2**53).any()
        fits = forecast.table.value_texts is None and (not is_rounded if wanted == "double" else exact)
        # Text under this name may be another column's codes, until the rest of the table is in order.
        fits = fits and not (stored.type == "text" and forecast.fit.invalid.any())
        return Fix(title, Retype(position, wanted, None)) if fits else None
    if wanted == "text" and stored.type == "text":
        return Fix(title, Retype(position, wanted, forecast.ids.written(name)))
    if (
        name not in forecast.ids.columns
        # Three digits are too few to be sure which number was meant.
        or (stored.name == "float16" and _changed_by_widening(forecast, name))
        or forecast.groups.told_apart_by(forecast.ids.written(name), forecast.values).any()
    ):
        return None
    _, readings = forecast.ids.read(name)
    if any(reading.guessed or not reading.known or reading.cause == "date" for reading in readings):
        return None
    return Fix(title, Retype(position, wanted, forecast.ids.meant(name)))
