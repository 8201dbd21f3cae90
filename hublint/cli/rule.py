"""List the rules, or explain one."""

from __future__ import annotations

import argparse

from hublint.engine.settings import check_rule_names
from hublint.hub.model import matches
from hublint.output.manual import rule_list, rule_page, rule_reference
from hublint.rules import RULES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="a rule, or a pattern such as 'sample-*'")
    parser.add_argument("--all", action="store_true", help="print the whole reference, in Markdown")


def run(arguments: argparse.Namespace) -> int:
    if arguments.name:
        check_rule_names([arguments.name])
        print("\n\n".join(rule_page(RULES[name]) for name in sorted(RULES) if matches(name, [arguments.name])))
    else:
        print(rule_reference() if arguments.all else rule_list())
    return 0
