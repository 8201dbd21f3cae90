"""Workers that start afresh, as on Windows and macOS, get every view of files by pickle."""

import os
import subprocess
import sys

import pytest
from support import NEGATIVE, NEXT_WEEK, OPEN, commit_all, git, run, write

SPAWNING = (
    "import hublint.engine.batch as b, hublint.cli.main as m\n"
    "b._START, b._FILES_PER_PROCESS, b._cores = 'spawn', 2, lambda: 2\n"
    "parallel, b._in_parallel = b._in_parallel, lambda *given: print('spawned') or parallel(*given)\n"
    "m.run()"
)
FILES = [f"model-output/acme-m{number}/2025-11-29-acme-m{number}.csv" for number in range(4)]


@pytest.mark.parametrize("source", ["the index", "a newer config", "a hub's address"])
def test_they_give_the_verdict_of_one_process(fork, tmp_path, source):
    here = tmp_path / "desk" if "address" in source else fork.root
    for name in FILES:
        write(here / name, NEGATIVE if name == FILES[2] else NEXT_WEEK)
    fork.upstream.replace("hub-config/tasks.json", '"56"', '"55"')
    commit_all(fork.upstream.root)
    git(fork.root, "fetch")
    git(fork.root, "add", "-A")
    arguments = {
        "the index": ["check", "--staged"],
        "a newer config": ["status"],
        "a hub's address": ["check", "--hub", fork.upstream.root.as_uri()],
    }[source] + ["--now", OPEN, "--format", "concise"]
    alone = run(*arguments, cwd=here)
    done = subprocess.run([sys.executable, "-c", SPAWNING, *arguments], cwd=here, capture_output=True, encoding="utf-8")
    assert "value-bound" in alone.out and "unknown-id" in alone.out
    assert (done.returncode, done.stdout, done.stderr) == (1, f"spawned\n{alone.out}", "")


INTERRUPTING = """
import signal, sys

def interrupt(event, about):
    if event == "import" and about[0] == "pyarrow":
        print("interrupted", file=sys.stderr, flush=True)
        signal.raise_signal(signal.SIGINT)

if "--multiprocessing-fork" in sys.argv:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.addaudithook(interrupt)
"""


def test_ctrl_c_makes_no_traceback_in_one_that_is_starting(hub, tmp_path):
    for name in FILES:
        hub.write(name, NEXT_WEEK)
    site = write(tmp_path / "site/sitecustomize.py", INTERRUPTING).parent
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run([sys.executable, "-c", SPAWNING, hub.root], env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and "interrupted" in done.stderr and not done.stderr.replace("interrupted", "").strip()
