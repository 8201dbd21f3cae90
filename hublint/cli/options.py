"""The options that several commands share."""

from __future__ import annotations

import argparse
import sys
from datetime import datetime
from pathlib import Path

from hublint.base.errors import HublintError
from hublint.base.phrases import printable
from hublint.engine.lint import report_config_source
from hublint.engine.settings import Options, Settings
from hublint.fork.forks import Forks, forks_for
from hublint.hub.addresses import is_address
from hublint.hub.hub import Hub


def add_hub_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("which hub")
    group.add_argument("--hub", metavar="DIR|URL", help="the hub's checkout or git URL, for a draft outside it")
    group.add_argument("--profile", metavar="NAME", help="a built-in profile, in place of the one recognised")
    group.add_argument("--config", type=Path, metavar="FILE", help="settings, in place of the nearest hublint.toml")


def add_rule_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("which rules")
    for flag, purpose in (("--select", "run only these rules"), ("--ignore", "do not run these rules")):
        group.add_argument(flag, action="append", default=[], metavar="RULES", help=f"{purpose} (a,b or a-*)")
    group.add_argument("--strict", action="store_true", help="fail on warnings too")


def add_fix_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("fixes")
    group.add_argument("--fix", action="store_true", help="fix spelling; never changes a forecast")
    group.add_argument("--unsafe-fixes", action="store_true", help="also apply fixes that change values or guess")
    return group


def add_clock_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--now", type=_moment, metavar="TIME", help="the clock, as 2025-11-19T22:00 in the hub's zone")


def open_forks(arguments: argparse.Namespace) -> Forks:
    """With the hub fetched, if it is named by its address."""
    return forks_for(arguments.hub, read_options(arguments, with_hub=False))


def read_options(arguments: argparse.Namespace, with_hub: bool = True) -> Options:
    if with_hub and arguments.hub and is_address(arguments.hub):
        raise HublintError("--hub takes only a folder here", "check, show, template and report take a git URL")
    select, ignore = (
        tuple(name.strip() for names in getattr(arguments, key, ()) for name in names.split(",") if name.strip())
        for key in ("select", "ignore")
    )
    options = Options(
        Path(arguments.hub) if with_hub and arguments.hub else None,
        arguments.profile,
        arguments.config,
        select,
        ignore,
        getattr(arguments, "strict", False),
        getattr(arguments, "now", None),
    )
    options.validate()
    return options


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text.replace("Z", "+00:00"))
    except ValueError:
        raise argparse.ArgumentTypeError("write it as 2025-11-19T22:00, with an offset if you like") from None


def tell_config_source(forks: Forks, hub: Hub) -> None:
    """For the commands that list no findings."""
    source = forks.config_source(hub.root) if hub.has_checkout else None
    for said in report_config_source(source, "", Settings(Options())) if source else ():
        print(printable(f"{said.severity}: {said.message}"), file=sys.stderr)
