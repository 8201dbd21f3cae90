"""Timing whole processes against each other, in turns, so that a busy machine slows both alike."""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

import hublint

HUBLINT = shutil.which("hublint", path=os.path.dirname(sys.executable)) or sys.exit("install hublint first")
BUILDS = {"this build": HUBLINT} | ({"other build": os.path.abspath(sys.argv[1])} if sys.argv[1:] else {})
# Installing compiles a package, but an editable install may never get to.
compileall.compile_dir(os.path.dirname(hublint.__file__), quiet=1)


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run_once(command):
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"{command} failed:\n{output}")
    return Cost(
        time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024), output
    )


def side_by_side(commands, repeats):
    """The median cost of each command, after one run to warm the caches."""
    rounds = [[run_once(command) for command in commands] for _ in range(repeats + 1)][1:]
    return [
        Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs), costs[0].output)
        for costs in zip(*rounds, strict=True)
    ]


def python(code, *arguments):
    return [sys.executable, "-c", f"import sys\n{code}", *map(str, arguments)]
