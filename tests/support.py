"""What the tests share: a hub to spoil, the real command, and real git."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pandas as pd
import pytest

import hublint

PROJECT = Path(__file__).resolve().parent.parent
EXAMPLES = PROJECT / "examples"
SCRIPTS = sysconfig.get_path("scripts")
HUBLINT = shutil.which("hublint", path=SCRIPTS)
SHELL_HANGS = os.name == "nt" and "WINEPREFIX" in os.environ
"""Under Wine, git's shell waits for ever for a program that it has started. It can only `exec` one."""
HEADER = "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value\n"
FORECAST = "model-output/acme-arima/2025-11-22-acme-arima.csv"
METADATA = "model-metadata/acme-arima.yml"
CLEAN = (EXAMPLES / "hub" / FORECAST).read_text()
NEW = "model-output/acme-arima/2025-11-29-acme-arima.csv"
NEXT_WEEK = (
    CLEAN.replace("12-06", "12-13").replace("11-29", "12-06").replace("11-22", "11-29").replace(",85\n", ",84\n")
)
# Every location differs, or the file would be taken for a copy of last week's.
NEXT_WEEK = re.sub(r"(?<=,0\.975,)\d+", lambda value: str(int(value[0]) + 1), NEXT_WEEK)
NEGATIVE = NEXT_WEEK.replace(",84\n", ",-4\n")
OPEN = "2025-11-26T20:00"
"""A time in the window of `NEW`, as `IN_WINDOW` is in that of `FORECAST`."""
IN_WINDOW = "2025-11-19T20:00"


class Hub:
    """A copy of the example hub, without its faulty model."""

    def __init__(self, root, whole=False):
        shutil.copytree(EXAMPLES / "hub", root, ignore=None if whole else shutil.ignore_patterns("birch-*"))
        vars(self).update(vars(self.at(root)))

    @classmethod
    def at(cls, root):
        """One that is there already."""
        hub = cls.__new__(cls)
        hub.root, hub.forecast, hub.metadata = root, root / FORECAST, root / METADATA
        return hub

    def write(self, name, content):
        return write(self.root / name, content)

    def replace(self, name, old, new, count=-1):
        text = (self.root / name).read_text()
        assert old in text
        return self.write(name, text.replace(old, new, count))

    def edit_tasks(self, change):
        """`change` is given the config's first round, and that round's first task."""
        config = json.loads((self.root / "hub-config/tasks.json").read_text())
        change(config["rounds"][0], config["rounds"][0]["model_tasks"][0])
        self.write("hub-config/tasks.json", config)

    def frame(self):
        """The clean forecast with the types that parquet needs."""
        frame = pd.read_csv(self.forecast, dtype={"location": str, "output_type_id": str, "value": float})
        for name in ("reference_date", "target_end_date"):
            frame[name] = pd.to_datetime(frame[name]).dt.date
        return frame

    def write_parquet(self, frame, **options):
        self.forecast.unlink(missing_ok=True)
        path = self.forecast.with_suffix(".parquet")
        frame.to_parquet(path, **{"index": False, **options})
        return path


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, dict):
        content = json.dumps(content)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def respell(path, new):
    """In two steps, since Wine passes over a change of case alone."""
    path.rename(path.with_name("between")).rename(new)


def found(path, **options):
    """The errors and warnings on a path."""
    return [diagnostic for diagnostic in hublint.check(path, **options) if diagnostic.severity != "note"]


def rules(path, **options):
    return [diagnostic.rule for diagnostic in found(path, **options)]


def only(path, **options):
    diagnostics = found(path, **options)
    assert len(diagnostics) == 1, diagnostics
    return diagnostics[0]


def words(diagnostic):
    return f"{diagnostic.message} {diagnostic.help}"


def run(*arguments, cwd=None, input=None, env=None, **options):
    """The real command, which must never end in a traceback."""
    command = [HUBLINT, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, input=input, capture_output=True, env=os.environ | (env or {}), **options)
    done.out, done.err = (
        stream.decode(errors="replace").replace("\r\n", "\n") for stream in (done.stdout, done.stderr)
    )
    assert "Traceback" not in done.err and "internal error" not in done.out + done.err, done.out + done.err
    return done


def run_json(*arguments, cwd=None, command="check", **options):
    """The exit code, and each diagnostic."""
    done = run(command, "--format", "json", *arguments, cwd=cwd, **options)
    return done.returncode, json.loads(done.out)["diagnostics"]


def git(folder, *arguments, check=True):
    done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    done.output = done.stdout + done.stderr
    assert not check or done.returncode == 0, done.output
    return done


def commit_all(folder, message="Change"):
    if not (folder / ".git").exists():
        git(folder, "init", "-b", "main")
    git(folder, "add", "-A")
    git(folder, "commit", "--no-verify", "-m", message)


def link(path, target):
    """A symbolic link."""
    with contextlib.suppress(OSError):
        path.symlink_to(target, (path.parent / target).is_dir())
    if not path.is_symlink():
        pytest.skip("Wine makes no symbolic links, and Windows only in developer mode")
    return path


def need(tool):
    """A tool from outside Python. CI installs them all, so there a missing one is a failure."""
    path = shutil.which(tool) or (tool if os.path.exists(tool) else None)
    if not path:
        (pytest.fail if os.environ.get("HUBLINT_ALL_TOOLS") else pytest.skip)(f"{tool} is not installed")
    return path
