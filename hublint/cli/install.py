"""Check every commit in this fork of a hub. Nothing is added that would end up in a pull request."""

from __future__ import annotations

import argparse

from hublint.base.errors import HublintError
from hublint.engine.settings import Options
from hublint.engine.workspace import absolute
from hublint.files.git import Repository
from hublint.fork.forks import Forks
from hublint.fork.hooks import Hooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--fix", action="store_true", help="have the hook apply safe fixes too")
    parser.add_argument("--plain", action="store_true", help="accepted for older scripts; the hook is always plain")


def run(arguments: argparse.Namespace) -> int:
    here = absolute(".")
    repository = Repository.around(here)
    if Forks(Options()).workspace([here]).site(here).folder is None:
        raise HublintError("this folder is not in a hub", "run `hublint install` in your fork of the hub")
    print(Hooks(repository).install(arguments.fix))
    print("Each commit is now checked. `hublint uninstall` undoes this.")
    return 0
