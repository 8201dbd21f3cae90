"""Each type that a parquet or Arrow file may store a column as, and files that only resemble these formats."""

import json
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pytest
from pyarrow import parquet
from support import found, only, run, words, write

from hublint.fixing.typed_edits import write_typed

LEVELS = [0.025, 0.5, 0.975]


class Typed:
    """A hub of three quantiles, and a submission to it."""

    def __init__(self, root, levels=LEVELS, value="double"):
        ids = {"day": ["2026-02-07"], "place": ["x"], "horizon": [1]}
        quantile = {"output_type_id": {"required": levels}, "value": {"type": value, "minimum": 0}}
        task = {
            "task_ids": {name: {"optional": values} for name, values in ids.items()},
            "output_type": {"quantile": quantile | {"is_required": True}},
        }
        rounds = [{"round_id": "day", "round_id_from_variable": True, "model_tasks": [task]}]
        write(root / "hub-config/tasks.json", {"schema_version": "/v5.0.0/", "rounds": rounds})
        write(root / "hub-config/admin.json", {"file_format": ["parquet", "arrow"]})
        write(root / "model-metadata/a-b.yml", "team_abbr: a\nmodel_abbr: b\n")
        self.root = root
        self.columns = {
            "day": [date(2026, 2, 7)] * 3,
            "place": ["x"] * 3,
            "horizon": [1] * 3,
            "output_type": ["quantile"] * 3,
            "output_type_id": levels,
            "value": [1.0, 2.0, 3.0],
        }

    def write(self, format="parquet", **changes):
        """A change is a column's type, or its array."""
        arrays = {name: pa.array(cells) for name, cells in self.columns.items()}
        for name, change in changes.items():
            arrays[name] = arrays[name].cast(change) if isinstance(change, pa.DataType) else change
        path = self.root / f"model-output/a-b/2026-02-07-a-b.{format}"
        return write(path, write_typed(pa.table(arrays), format))


def decimals(*texts, scale=2):
    return pa.array(map(Decimal, texts), pa.decimal128(38, scale))


def stored_values(path):
    return parquet.read_table(path)["value"].to_pylist()


@pytest.mark.parametrize("format", ["parquet", "arrow"])
@pytest.mark.parametrize(
    "changes",
    [
        *({"horizon": kind} for kind in (pa.int8(), pa.int64(), pa.uint8(), pa.uint64())),
        *({"value": kind} for kind in (pa.float16(), pa.float32(), pa.decimal128(9, 2), pa.decimal256(50, 30))),
        {"output_type_id": decimals("0.025", "0.5", "0.975", scale=18)},
        {"place": pa.large_string()},
    ],
)
def test_types_that_the_hub_takes(tmp_path, format, changes):
    assert found(Typed(tmp_path).write(format, **changes)) == []


@pytest.mark.parametrize(
    ("format", "changes", "said"),
    [
        ("parquet", {"output_type_id": pa.float32()}, "float32, so the hub reads 0.025 as 0.02500000037"),
        ("arrow", {"output_type_id": pa.float32()}, "float32"),
        ("parquet", {"horizon": decimals("1", "1", "1")}, "wants integer"),
        ("parquet", {"horizon": pa.float32()}, "wants integer"),
        ("parquet", {"value": pa.uint16()}, "wants double"),
        ("parquet", {"place": pa.array(["x"] * 3).dictionary_encode()}, "category"),
        ("arrow", {"place": pa.array(["x"] * 3, pa.string_view())}, "string view"),
        ("arrow", {"day": pa.date64()}, "date32"),
        ("parquet", {"__index_level_0__": pa.array([4, 7, 9])}, "index"),
    ],
)
def test_a_wrong_type_is_one_finding_and_its_fix_works(tmp_path, format, changes, said):
    path = Typed(tmp_path).write(format, **changes)
    assert said in words(only(path))
    run("--fix", path)
    assert found(path) == []


def test_date64_is_a_plain_date_in_parquet(tmp_path):
    assert found(Typed(tmp_path).write(day=pa.date64())) == []


def test_a_column_of_nulls_needs_its_type_too(tmp_path):
    hub = Typed(tmp_path)
    tasks = tmp_path / "hub-config/tasks.json"
    config = json.loads(tasks.read_text())
    listed = config["rounds"][0]["model_tasks"]
    listed.append(listed[0] | {"task_ids": listed[0]["task_ids"] | {"place": {"required": None, "optional": None}}})
    write(tasks, config)
    path = hub.write(place=pa.nulls(3))
    assert "stored as null" in only(path).message
    run("--fix", path)
    assert found(path) == []


@pytest.mark.parametrize("kind", [pa.float16(), pa.float32()])
def test_narrow_ids_are_wrong_only_if_widening_changes_them(tmp_path, kind):
    assert found(Typed(tmp_path, [0.25, 0.5, 0.96875]).write(output_type_id=kind)) == []
    assert only(Typed(tmp_path).write(output_type_id=kind)).rule == "column-type"


@pytest.mark.parametrize(
    ("wanted", "values"),
    [("double", pa.array([1, 2, 2**53 + 1])), ("integer", decimals("1", "2", "3.00000000000000000001", scale=20))],
)
def test_no_fix_rounds_a_number(tmp_path, wanted, values):
    path = Typed(tmp_path, value=wanted).write(value=values)
    run("--fix", "--unsafe-fixes", path)
    assert stored_values(path) == values.to_pylist()


def test_a_fix_of_one_decimal_leaves_the_others_their_digits(tmp_path):
    values = decimals("-1", "2.1", "3.00000000000000000001", scale=20)
    path = Typed(tmp_path).write(value=values)
    assert "-1" in only(path).message
    run("--fix", "--unsafe-fixes", path)
    assert stored_values(path) == [0, *values.to_pylist()[1:]]


@pytest.mark.parametrize("format", ["parquet", "arrow"])
@pytest.mark.parametrize(
    "spoil", [lambda data: data[8:], lambda data: bytes(8) + data[8:], lambda data: data[9:200]], ids=range(3)
)
def test_a_damaged_start_is_not_blamed_on_an_encoding(tmp_path, format, spoil):
    path = Typed(tmp_path).write(format)
    path.write_bytes(spoil(path.read_bytes()))
    said = words(only(path))
    assert "damaged" in said and "UTF-8" not in said and "as text" not in said


def test_an_arrow_stream_is_named(tmp_path):
    path = Typed(tmp_path).write("arrow")
    table = pa.ipc.open_file(path.read_bytes()).read_all()
    with pa.ipc.new_stream(str(path), table.schema) as stream:
        stream.write_table(table)
    assert "stream format" in only(path).message
