"""Say whether your pull request will pass: lint the work that the hub does not have yet, and name the open round."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator

from hublint.base.paths import show_path
from hublint.base.phrases import listing, plural, printable
from hublint.cli.options import add_clock_option, add_fix_options, add_hub_options, add_rule_options, read_options
from hublint.cli.printing import FORMATS, print_run
from hublint.cli.reviewing import fix_and_lint
from hublint.engine.batch import RunResult
from hublint.engine.lint import report_config_source
from hublint.files.git import GitError
from hublint.fork.status import State, Status, fetch_upstream, find_status
from hublint.hub.schedule import hub_time, period_of
from hublint.output.text import Painter, summary
from hublint.subjects.change import ConfigSource

_STATES: dict[State, str] = {
    "uncommitted": "not yet committed",
    "committed": "committed, not yet merged",
    "ignored": "ignored by git: add it with `git add --force`",
    "pushed": "pushed",
    "merged": "merged",
    "none": "no file for this round",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--fetch", action="store_true", help="first fetch the hub's latest config and files")
    parser.add_argument("--format", choices=FORMATS, default="full", help="default: full, with the source")
    add_clock_option(parser)
    add_fix_options(parser)
    add_hub_options(parser)
    add_rule_options(parser)


def run(arguments: argparse.Namespace) -> int:
    options, offline = read_options(arguments), None
    if arguments.fetch:
        try:
            fetch_upstream(options, with_progress=sys.stderr.isatty())
        except GitError as error:
            offline = ConfigSource("offline", "last fetched", error.help)
    just_fetched = arguments.fetch and not offline
    status = find_status(options, just_fetched)
    result, fixed = fix_and_lint(status.review, arguments)
    status = find_status(options, just_fetched) if fixed else status
    if offline:
        settings = status.review.workspace.site(status.hub.root).settings
        said = report_config_source(offline, show_path(status.hub.config.path, ""), settings)
        result.add(said)
        result.strict_warning |= settings.strict and bool(said)
    if arguments.format != "json":
        # The time left is said once, below.
        result.diagnostics = [d for d in result.diagnostics if (d.rule, d.severity) != ("submission-window", "note")]
    lines = [f"{label:<8} {text}" for label, text in _lines(status, result, Painter(sys.stdout))]
    print_run(result, arguments.format, sys.stdout, lines, {"status": _as_json(status)})
    return result.exit_code


def _lines(status: Status, result: RunResult, paint: Painter) -> Iterator[tuple[str, str]]:
    fork, hub = status.fork, status.hub
    upstream, period = fork.upstream, period_of(hub, status.round_id)
    day = upstream.commit and fork.repository.ask(
        "log", "-1", "--no-show-signature", "--format=%cs", upstream.commit, "--"
    )
    yield "Hub", printable(f"{hub.name}, as {upstream.name} had it on {day}" if day else hub.name)
    if not upstream.is_certain and fork.hub_remote:
        yield "", printable(f"The remote {fork.hub_remote} has not been fetched. Run: hublint status --fetch")
    elif not upstream.is_certain:
        yield "", "That may be your own fork, so hublint cannot tell what the hub has merged. To add the hub, run:"
        yield "", f"git remote add upstream {(*fork.addresses, 'HUB-URL')[0]}"
        yield "", "hublint status --fetch"  # Not after &&, which Windows PowerShell lacks.
    if status.synced:
        files = plural(len(status.synced), "file")
        yield "", f"Other people's changes to {files} are taken for the hub's. To be sure, run: hublint status --fetch"
    now = hub_time(hub, status.review.forks.options.now)
    timing = period.describe(now) if period else "has no closing time that hublint checks"
    none_open = "None is open. " if period and not period.is_open(now) else ""
    yield "Round", printable(f"{none_open}{status.round_id} {timing}") if hub.has_rounds else "The hub lists none yet"
    by_state = {
        words: [model for model in status.models if status.models[model] == state] for state, words in _STATES.items()
    }
    models = [f"{listing(names)}: {words}" for words, names in by_state.items() if names]
    for number, line in enumerate(models or ["None yet: hublint knows your team once you have a file for it"]):
        yield "" if number else "Models", printable(line)
    yield "Verdict", _verdict(status, result, paint)


def _verdict(status: Status, result: RunResult, paint: Painter) -> str:
    if not status.review.jobs:
        return "There is no new work to check."
    outlook = (
        "hublint cannot tell whether the pull request will pass."
        if result.exit_code == 2
        else paint("error", "The pull request would fail.")
        if result.count("error")
        else paint("good", "The pull request should pass.")
    )
    return f"{outlook} {summary(result, paint)}"


def _as_json(status: Status) -> dict[str, object]:
    period, upstream = period_of(status.hub, status.round_id), status.fork.upstream
    return {
        "hub": status.hub.name,
        "upstream": upstream.name if upstream.is_certain else None,
        "round": status.round_id if status.hub.has_rounds else None,
        "opens": period and period.opens.isoformat(),
        "closes": period and period.deadline.isoformat(),
        "models": status.models,
    }
