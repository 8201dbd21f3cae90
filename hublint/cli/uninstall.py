"""Remove the hook that `hublint install` set up, and restore the one that was there before."""

from __future__ import annotations

import argparse

from hublint.engine.workspace import absolute
from hublint.files.git import Repository
from hublint.fork.hooks import Hooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(arguments: argparse.Namespace) -> int:
    removed = Hooks(Repository.around(absolute("."))).uninstall()
    print("Removed the hook." if removed else "hublint has installed no hook here.")
    return 0
