"""A command by which a hook can start this very hublint, from a git client that may have another PATH."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.files.programs import programs_named
from hublint.version import __version__

# With -m, Python would first look for hublint in the hub's own folder.
_START = "import sys; sys.path[:] = filter(None, sys.path); from hublint.cli.main import run; run()"
_HOW_TO_INSTALL = "install hublint for good, with `pipx install` or `uv tool install`, and run `hublint install` again"


def lasting_command(folder: Path) -> list[str]:
    """The first way to start hublint that works in `folder`, without this shell's PYTHONPATH."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    is_in_cache = False
    for command in _commands():
        if _is_in_cache(Path(command[0])):
            is_in_cache = True
            continue
        try:
            done = subprocess.run([*command, "--version"], cwd=folder, env=environment, capture_output=True)
        except OSError:
            continue
        if done.stdout.split() == [b"hublint", __version__.encode()]:
            return [Path(command[0]).as_posix(), *command[1:]]
    if is_in_cache:
        reason = (
            "this hublint runs from a cache, as with uvx or `pipx run`, and the hook would fail once that is cleaned"
        )
        raise HublintError(reason, _HOW_TO_INSTALL)
    raise HublintError("this hublint is not installed, so a hook could not start it", _HOW_TO_INSTALL)


def _commands() -> Iterator[list[str]]:
    started_as = os.path.abspath(sys.argv[0])
    if Path(started_as).stem == "hublint":
        # A launcher takes .exe off its own name.
        yield from ([path] for path in (started_as, f"{started_as}.exe") if os.path.isfile(path))
    beside = os.path.dirname(sys.executable)
    yield from ([path] for path in programs_named("hublint", [beside, os.path.join(beside, "Scripts")]))
    yield [sys.executable, "-c", _START]
    yield from ([path] for path in programs_named("hublint", os.get_exec_path()))


def _is_in_cache(program: Path) -> bool:
    """A cache marks itself with this file. So does an environment that uv made, which is no sign."""
    return any(
        (folder / "CACHEDIR.TAG").exists() and not (folder / "pyvenv.cfg").exists() for folder in program.parents
    )
