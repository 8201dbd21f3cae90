"""Pipes, where the system's own encoding is not UTF-8."""

import os
import subprocess

import pytest
from support import CLEAN, FORECAST, HUBLINT, run

# Windows has a legacy code page as it is.
LEGACY = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
PLACES = "Québec 東京"


@pytest.mark.parametrize("format", ["full", "concise", "github"])
def test_a_pipe_gets_utf_8(hub, format):
    hub.replace(FORECAST, ",01,", f",{PLACES},")
    done = run(FORECAST, "--format", format, cwd=hub.root, env=LEGACY)
    assert done.returncode == 1 and f'"{PLACES}"'.encode() in done.stdout


def test_so_do_hublints_own_errors(hub):
    hub.write("hublint.toml", f'profile = "{PLACES}"')
    done = run("show", cwd=hub.root, env=LEGACY)
    assert done.returncode == 2 and PLACES.encode() in done.stderr


def test_an_encoding_that_is_asked_for_spells_out_what_it_lacks(hub):
    hub.replace(FORECAST, ",01,", f",{PLACES},")
    done = run(FORECAST, cwd=hub.root, env={"PYTHONIOENCODING": "cp1252"})
    assert done.returncode == 1 and b"Qu\xe9bec \\u6771\\u4eac" in done.stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_standard_input_is_read_as_a_file_is(hub, encoding):
    content = CLEAN.replace(",01,", ",Québec,").replace("\n", "\r\n").encode(encoding)
    piped = run("--stdin-filename", FORECAST, cwd=hub.root, input=content, env=LEGACY)
    hub.write(FORECAST, content)
    assert '"Québec"' in piped.out and piped.out == run(FORECAST, cwd=hub.root).out


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_fixed_file_keeps_its_line_ends_in_a_pipe(hub, end):
    content = CLEAN.replace("\n", end).encode()
    done = run("--fix", "--stdin-filename", FORECAST, cwd=hub.root, input=content.replace(b",01,", b",1,"))
    assert done.stdout == content


@pytest.mark.parametrize("arguments", [["--version"], ["rule", "--all"]])
def test_a_pipe_that_nobody_reads_is_no_error(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([HUBLINT, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
