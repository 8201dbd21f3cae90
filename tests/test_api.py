import pickle

import pyarrow as pa
import pytest
from support import FORECAST

import hublint


def test_a_result_gives_its_findings_three_ways(hub):
    result = hublint.check(hub.replace(FORECAST, ",01,", ",1,"))
    assert not result.ok and not result and [error.rule for error in result.errors] == ["location-spelling"]
    assert result.to_frame()[["rule", "line", "count"]].values.tolist() == [["location-spelling", 2, 24]]
    with pytest.raises(hublint.SubmissionError, match="leading zero") as raised:
        result.raise_for_errors()
    assert pickle.loads(pickle.dumps(raised.value)).result == result


def test_warnings_raise_only_when_strict(hub):
    frame = hub.frame()
    result = hublint.check_frame(
        frame.assign(value=frame.value.mask(frame.output_type == "quantile", 100)), hub.forecast
    )
    assert result.ok and result.warnings and result.raise_for_errors() is None
    with pytest.raises(hublint.SubmissionError):
        result.raise_for_errors(strict=True)


@pytest.mark.parametrize(("extension", "rule"), [("csv", "number-spelling"), ("parquet", "column-type")])
def test_a_frame_is_judged_as_it_would_be_saved(hub, extension, rule):
    frame, name = hub.frame(), f"2025-11-22-acme-arima.{extension}"
    hub.forecast.unlink()
    for table in (frame, pa.Table.from_pandas(frame)):
        assert list(hublint.check_frame(table, name, hub=hub.root)) == []
    assert [d.rule for d in hublint.check_frame(frame.astype({"horizon": float}), name, hub=hub.root)] == [rule]
    assert not any(hub.forecast.parent.iterdir())


def test_what_cannot_be_checked_raises(hub):
    for path in (hub.root / "absent.csv", hub.root / "auxiliary-data"):
        with pytest.raises(hublint.HublintError):
            hublint.check(path)
    with pytest.raises(hublint.HublintError, match="pmf-sum"):
        hublint.check(hub.root, ignore=["pmf-summ"])
    with pytest.raises(TypeError):
        hublint.check_frame([1], hub.forecast)
