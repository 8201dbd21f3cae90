"""Run the language server over standard input and output. Editors start this; people need not."""

from __future__ import annotations

import argparse
import logging

from hublint.cli.options import add_hub_options, add_rule_options, read_options
from hublint.server.app import create_server


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="accepted because some clients pass it")
    add_hub_options(parser)
    add_rule_options(parser)


def run(arguments: argparse.Namespace) -> int:
    # pygls logs tracebacks for what a client gets wrong; hublint reports its own faults as messages.
    logging.disable(logging.CRITICAL)
    create_server(read_options(arguments)).start_io()
    return 0
