"""Fixing a file that another program has open. Windows then refuses to replace it."""

import errno
import os
from contextlib import contextmanager

import pytest
from support import CLEAN, FORECAST, NEW, NEXT_WEEK

from hublint.cli.main import main


@pytest.fixture
def held(monkeypatch):
    """As Excel holds a file: others may only read it. Where that stops nobody, the refusal is made here."""

    @contextmanager
    def on_windows(path):
        import _winapi

        access, share_read = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE, 1
        handle = _winapi.CreateFile(str(path), access, share_read, 0, _winapi.OPEN_EXISTING, 0, 0)
        yield
        _winapi.CloseHandle(handle)

    paths, replace = set(), os.replace

    def refusing(source, target):
        if target in paths:
            error = PermissionError(errno.EACCES, "Access is denied")
            error.winerror = 5
            raise error
        replace(source, target)

    @contextmanager
    def elsewhere(path):
        monkeypatch.setattr(os, "replace", refusing)
        paths.add(path.resolve())
        yield
        paths.clear()

    return on_windows if os.name == "nt" else elsewhere


def test_it_is_named_and_left_alone_and_other_files_are_fixed(hub, held, capsys):
    before = hub.replace(FORECAST, ",01,", ",1,").read_bytes()
    other = hub.write(NEW, NEXT_WEEK.replace(",01,", ",1,"))
    with held(hub.forecast):
        assert main(["--fix", str(hub.root)]) == 2
    said = capsys.readouterr().out
    assert "open in another program" in said and "close it in Excel" in said and "leading zero" in said
    assert hub.forecast.read_bytes() == before and other.read_text() == NEXT_WEEK
    assert sorted(os.listdir(other.parent)) == [hub.forecast.name, other.name]
    assert main(["--fix", str(hub.root)]) == 0 and hub.forecast.read_text() == CLEAN


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_short_hold_is_waited_out_and_what_was_saved_meanwhile_is_kept(hub, held, monkeypatch, is_saved):
    hub.replace(FORECAST, ",01,", ",1,")
    hold, saved = held(hub.forecast), CLEAN.replace(",85\n", ",84\n")

    def let_go(_):
        hold.__exit__(None, None, None)
        if is_saved:
            hub.write(FORECAST, saved)

    monkeypatch.setattr("hublint.fixing.writing.time.sleep", let_go)
    hold.__enter__()
    assert main(["--fix", str(hub.forecast)]) == 2 * is_saved
    assert hub.forecast.read_text() == (saved if is_saved else CLEAN)
    assert os.listdir(hub.forecast.parent) == [hub.forecast.name]
