"""Set up a Python environment in .venv, and use it.

python dev.py example        lint the example hub
python dev.py test [ARGS]    run the tests; ARGS go to pytest
python dev.py lint           run ruff, mypy and the import-layer contract
python dev.py windows [ARGS] run the tests under Wine, with Python and git for Windows
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def run(program, *arguments):
    return subprocess.run([SCRIPTS / program, *arguments], cwd=ROOT).returncode


def install(extras=""):
    """Only when pyproject.toml has changed since the last time."""
    stamp, wanted = ENVIRONMENT / f"installed{extras}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing hublint{extras} into {ENVIRONMENT} ...", flush=True)
    if not SCRIPTS.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    if run("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"):
        sys.exit("The installation failed.")
    run("python", "-m", "compileall", "-q", "hublint")
    stamp.write_bytes(wanted)


def example():
    install()
    # The example has mistakes on purpose, so here exit code 1 is success.
    return 0 if run("hublint", "check", "examples/hub") == 1 else 1


def test(*arguments):
    install("[test]")
    return run("pytest", "--numprocesses=auto", *arguments)


def lint():
    install("[lint]")
    checks = [("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports",)]
    return max(run(*check) for check in checks)


def windows(*arguments):
    install()
    return run("python", "tools/windows.py", *arguments)


if __name__ == "__main__":
    if sys.version_info < (3, 10):  # noqa: UP036
        sys.exit("hublint needs Python 3.10 or later.")
    command = {"example": example, "test": test, "lint": lint, "windows": windows}.get("".join(sys.argv[1:2]))
    sys.exit(command(*sys.argv[2:]) if command else __doc__)
