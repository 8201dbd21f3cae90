"""Fixes change what they say, touch nothing else, and never put a file at risk."""

import os
import subprocess

import pandas as pd
import pytest
from pyarrow import parquet
from support import CLEAN, FORECAST, HEADER, found, only, run

from hublint.base.errors import HublintError
from hublint.fixing.writing import replace_file

ROW = "2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,112\n"


def test_untouched_bytes_stay(hub):
    clean = (
        "\ufeff"
        + CLEAN.replace(",06,", ',"06",')
        .replace(",112\n", ", 1.120e2\r\n\n")
        .replace("quantile", '"quantile"')
        .rstrip()
    )
    hub.write(FORECAST, clean.replace(",01,", ",1,").replace('"06"', '"California"').replace(",0.5,", ",.50,"))
    assert run("--fix", hub.forecast).returncode == 0
    assert hub.forecast.read_bytes() == clean.encode()


def test_many_faults_at_once_and_twice_equals_once(hub):
    text = (
        (CLEAN + HEADER + ROW).replace(",01,", ",AL,").replace(",1,2025", ",1.0,2025").replace("2025-11-22", "11/22/25")
    )
    hub.write(FORECAST, text.replace(",", ";").replace("location", "Location ").encode("utf-16"))
    assert "Fixed" in run("--fix", hub.forecast).out
    assert hub.forecast.read_text() == CLEAN
    assert "Fixed" not in run("--unsafe-fixes", hub.forecast).out


@pytest.mark.parametrize(
    ("old", "new", "fixed", "report"),
    [
        (",0.25,102\n" + ROW, ",0.25,112\n" + ROW.replace("112", "102"), None, "2 values changed, by up to 10"),
        (",0.025,85\n", ",0.025,-2.5\n", ",0.025,0\n", "1 value changed, by up to 2.5"),
        (",1,2025-11-29", ",1,2025-12-06", None, "64 cells changed"),
        ("inc flu hosp", "inc flu hops", None, "120 cells changed"),
    ],
)
def test_unsafe_fixes_wait_to_be_asked_and_say_what_they_did(hub, old, new, fixed, report):
    before = hub.replace(FORECAST, old, new).read_bytes()
    assert run("--fix", hub.forecast).returncode == 1 and hub.forecast.read_bytes() == before
    done = run("--fix", "--unsafe-fixes", hub.forecast)
    assert done.returncode == 0 and report in done.out
    assert hub.forecast.read_text() == CLEAN.replace(old, fixed or old)


def test_only_a_pmf_that_is_off_by_rounding_is_rescaled(hub):
    hub.replace(FORECAST, "stable,0.45\n", "stable,0.451\n", 1)
    hub.replace(FORECAST, "stable,0.35\n", "stable,0.9\n", 1)
    run("--unsafe-fixes", hub.forecast)
    assert "1.55" in only(hub.forecast).message and "stable,0.450549450549\n" in hub.forecast.read_text()


def test_rounding_counts_and_dropping_a_column(hub):
    samples = "".join(f"2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,s{n},110.4\n" for n in (1, 2))
    hub.write(FORECAST, (CLEAN + samples).replace("\n", ",x\n"))
    run("--unsafe-fixes", hub.forecast)
    assert hub.forecast.read_text() == CLEAN + samples.replace("110.4", "110")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("inc flu hosp", "inc covid hosp"),
        CLEAN + ROW.replace("112", "113"),
        CLEAN.replace(ROW, ROW.replace("112", '"1,120"')),
        CLEAN.replace(ROW, ROW.replace(",01,", ",1,").replace("112", "1,120")),
        CLEAN.replace("2025-11-22,wk", "2025-11-15,wk"),
        CLEAN.replace("2025-12-06", "06/12/2025"),
    ],
    ids=["other disease", "two values", "thousands", "ragged", "other round", "two possible dates"],
)
def test_some_things_are_never_guessed(hub, content):
    hub.write(FORECAST, content)
    assert run("--fix", hub.forecast).returncode == 1
    assert hub.forecast.read_text() == content


def test_equal_rows_are_kept_among_conflicting_ones(hub):
    """Two locations under one code agree here and there by chance. Those rows are still two forecasts."""
    hub.replace(FORECAST, ",06,", ",01,")
    before = hub.forecast.read_bytes()
    run("--fix", hub.forecast)
    assert hub.forecast.read_bytes() == before


def test_parquet_gets_its_types_and_keeps_its_numbers_and_codec(hub):
    clean = hub.frame()
    clean.loc[0, "value"] = 85.00000000000001
    spoiled = clean.astype({"horizon": float, "reference_date": "datetime64[ns]"}).replace({"01": "1"})
    path = hub.write_parquet(
        pd.concat([spoiled, spoiled[:2]]).astype({"target": "category"}), index=True, compression="gzip"
    )
    assert "column-type" in run("--diff", path).out
    assert run("--fix", path).returncode == 0 and found(path) == []
    pd.testing.assert_frame_equal(pd.read_parquet(path), clean, check_dtype=False, check_exact=True)
    assert parquet.read_metadata(path).row_group(0).column(0).compression == "GZIP"


def test_a_parquet_type_is_not_forced(hub):
    frame = hub.frame()
    path = hub.write_parquet(frame.assign(horizon=frame.horizon + 0.5))
    before = path.read_bytes()
    run("--unsafe-fixes", path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [CLEAN.replace(",01,", ",1,"), (CLEAN + ROW + ",,,,,,,\n").replace(",US,", ",us,")])
def test_a_diff_writes_nothing_and_applies_as_a_patch(hub, content):
    hub.write(FORECAST, content)
    done = run("--diff", FORECAST, cwd=hub.root)
    assert done.returncode == 1 and hub.forecast.read_text() == content
    subprocess.run(["git", "apply", "-p0", "--unidiff-zero"], input=done.stdout, cwd=hub.root, check=True)
    assert hub.forecast.read_text() == CLEAN


def test_standard_input_comes_out_fixed(hub):
    done = run("--fix", "--stdin-filename", FORECAST, cwd=hub.root, input=CLEAN.replace(",01,", ",1,").encode())
    assert (done.returncode, done.out) == (0, CLEAN)


class TestWriting:
    @pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes")
    def test_mode_and_link_survive(self, hub, tmp_path):
        real = hub.replace(FORECAST, ",01,", ",1,").rename(tmp_path / "real.csv")
        real.chmod(0o640)
        hub.forecast.symlink_to(real)
        run("--fix", hub.forecast)
        assert hub.forecast.is_symlink() and real.read_text() == CLEAN and real.stat().st_mode & 0o777 == 0o640

    @pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of a process's files")
    def test_a_failed_write_loses_nothing(self, hub):
        import resource

        before = hub.replace(FORECAST, ",01,", ",1,").read_bytes()
        done = run(
            "--fix",
            hub.forecast,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
            env={"PYTHONDONTWRITEBYTECODE": "1"},
        )
        assert done.returncode == 2 and hub.forecast.read_bytes() == before
        assert os.listdir(hub.forecast.parent) == [hub.forecast.name]

    def test_a_file_that_changed_meanwhile_is_left_alone(self, hub):
        with pytest.raises(HublintError, match="changed"):
            replace_file(hub.forecast, b"what was read", b"fixed")
        assert hub.forecast.read_text() == CLEAN and os.listdir(hub.forecast.parent) == [hub.forecast.name]

    def test_an_interrupted_write_loses_nothing(self, hub, monkeypatch):
        def interrupt(_):
            raise KeyboardInterrupt

        monkeypatch.setattr(os, "fsync", interrupt)
        with pytest.raises(KeyboardInterrupt):
            replace_file(hub.forecast, CLEAN.encode(), b"fixed")
        assert hub.forecast.read_text() == CLEAN and os.listdir(hub.forecast.parent) == [hub.forecast.name]
