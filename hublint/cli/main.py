"""Choosing the command, and making sure that nothing ends in a traceback."""

from __future__ import annotations

import argparse
import contextlib
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from hublint.base.errors import HublintError, explain
from hublint.base.paths import slashed
from hublint.base.phrases import nearest, printable
from hublint.cli.streams import is_closed_pipe, set_up_streams
from hublint.version import __version__

COMMANDS = {
    "status": "say whether your pull request will pass, in your fork of a hub",
    "check": "lint files, folders or a whole hub (the default)",
    "show": "print what applies to a file or hub",
    "rule": "list the rules, or explain one",
    "report": "draw a forecast and its findings as a web page",
    "template": "write the template of a submission or of its metadata",
    "install": "check every commit in this fork of a hub",
    "uninstall": "undo `hublint install`",
    "hook": "what the git and pre-commit hooks run",
    "server": "run the language server, for editors",
}
_HELP_WIDTH = 78
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def run() -> NoReturn:
    # A short run is mostly imports. These two lines, and leaving without teardown, save a fifth of it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    set_up_streams()
    code = main(sys.argv[1:])
    with contextlib.suppress(OSError):
        sys.stderr.flush()
    os._exit(code)


def main(arguments: Sequence[str]) -> int:
    try:
        try:
            return _dispatch(list(arguments))
        finally:
            if not sys.stdout.closed:  # The language server closes it.
                sys.stdout.flush()
    except SystemExit as leaving:
        return int(leaving.code or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        if is_closed_pipe(error):
            return _PIPE_CLOSED
        reason = explain(error)
        path = getattr(error, "path", None) or getattr(error, "filename", None)
        where = f"{slashed(str(path))}: " if path else ""
        print(printable(f"hublint: error: {where}{reason.message}"), file=sys.stderr)
        if reason.help:
            print(printable(f"  help: {reason.help}"), file=sys.stderr)
        return 2


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "--help"
    if first in ("-h", "--help", "help"):
        print(_overview())
        return 0
    if first in ("-V", "--version"):
        print(f"hublint {__version__}")
        return 0
    if first not in COMMANDS and first.isalpha() and not os.path.exists(first) and (near := nearest(first, COMMANDS)):
        raise HublintError(f'"{first}" is neither a command nor a path', f"did you mean `hublint {near}`?")
    name = arguments.pop(0) if first in COMMANDS else "check"
    command = importlib.import_module(f"hublint.cli.{name}")
    gc.freeze()
    gc.enable()
    # Left to measure the terminal, argparse would import shutil, and that three compression libraries.
    formatter = partial(argparse.HelpFormatter, width=_HELP_WIDTH)
    parser = argparse.ArgumentParser(
        f"hublint {name}", description=command.__doc__, formatter_class=formatter, allow_abbrev=False
    )
    command.add_arguments(parser)
    code: int = command.run(parser.parse_intermixed_args(arguments))
    return code


def _overview() -> str:
    commands = "\n".join(f"  {name:<10} {purpose}" for name, purpose in COMMANDS.items())
    return (
        "hublint gives a modelling hub's verdict on your submission before you open the pull request.\n\n"
        "usage: hublint [COMMAND] [OPTIONS] [PATH...]\n\n"
        f"{commands}\n\n"
        "`hublint status` is the weekly command. `hublint COMMAND --help` lists a command's options.\n"
        "Exit codes: 0 no errors, 1 errors, 2 hublint could not do its job."
    )
