"""Run the language server over standard input and output. Editors start this; people need not."""

from __future__ import annotations

import argparse
import gc
import logging
import sys

from hublint.cli.options import add_hub_options, add_rule_options, read_options
from hublint.server.app import serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="accepted because some clients pass it")
    add_hub_options(parser)
    add_rule_options(parser)


def run(arguments: argparse.Namespace) -> int:
    # pygls logs tracebacks for what a client gets wrong; hublint reports its own faults as messages.
    logging.disable(logging.CRITICAL)
    # Large tables are linted in a thread, which must not keep a keystroke waiting for long.
    sys.setswitchinterval(0.00005)
    # Nor must a garbage collection, which would come often among a large file's many ids.
    gc.set_threshold(500_000)
    return 0 if serve(read_options(arguments)) else 1
