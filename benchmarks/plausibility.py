"""How many real mistakes the plausibility warnings catch, and how many merged files they speak of.

    python benchmarks/plausibility.py [--cases LIST.jsonl] [--split 2025-08-01] [--as-then] CLONE...

Each CLONE is a git clone of a hub, with its history. Nothing in it is changed. Each line of the list is a JSON object:
`file` and the `commit` that has it, the `hub_commit` to judge it by, and `what` was wrong.
"""

import argparse
import json
from collections import Counter, defaultdict
from pathlib import Path

from hublint.engine.batch import lint_each
from hublint.engine.jobs import Job, find_jobs
from hublint.engine.lint import lint
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace, absolute
from hublint.files.git import Repository
from hublint.files.git_views import GitView
from hublint.files.view import Disk, Overlay
from hublint.hub.observations.sources import FOLDERS
from hublint.rules import RULES, Scope

PLAUSIBILITY = [rule.name for rule in RULES.of_scope(Scope.NUMBERS)]
# A bound that only a profile states is a warning of value-bound.
OPTIONS = Options(select=(*PLAUSIBILITY, "value-bound"))


def warnings_in(result):
    return [d for d in result.diagnostics if d.severity == "warning" and d.rule in OPTIONS.select]


def try_cases(cases, repositories):
    caught = tried = 0
    for case in cases:
        print(f"\n{case['file'].rpartition('/')[2]}\n  was: {case['what']}")
        repository = next((one for one in repositories if one.commit(case["commit"])), None)
        if repository is None:
            print("  not tried: no clone has its commit")
            continue
        path = repository.root / case["file"]
        hub = GitView.of_commit(repository, case["hub_commit"])
        content = GitView.of_commit(repository, case["commit"]).read(path)
        result = lint(Job(path, path.name, content=content), Workspace(OPTIONS, hub, hub))
        assert result.checked, result.diagnostics
        for warning in warnings_in(result):
            print(f"  {warning.rule}: {warning.message}")
        caught, tried = caught + bool(warnings_in(result)), tried + 1
    print(f"\nCases with a warning: {share(caught, tried)}. Whether it fits what was wrong is for the reader to judge.")


def merged_files(repository, as_then):
    """Each forecast in the working tree with its result: by today's target data, or by that of its round."""
    by_round = defaultdict(list)
    for job in find_jobs([str(repository.root / "model-output")], Disk()):
        by_round[job.path.name[:10] if as_then else None].append(job)
    for day, jobs in by_round.items():
        files = Disk()
        if day and (commit := repository.ask("rev-list", "-1", "--first-parent", f"--before={day}T23:59", "HEAD")):
            then = GitView.of_commit(repository, commit)
            data = {name: blob for name, blob in then.blobs.items() if name.startswith(FOLDERS)}
            files = Overlay(GitView(repository, data), files, covering=[repository.root / name for name in FOLDERS])
        yield from lint_each(jobs, Workspace(OPTIONS, hub_files=files))


def count_warnings(repository, split, as_then, is_verbose):
    files, warned, rules = Counter(), Counter(), defaultdict(Counter)
    for job, result in merged_files(repository, as_then):
        assert not any("internal error" in d.message for d in result.diagnostics), (job.path, result.diagnostics)
        if result.checked:
            season = f"from {split}" if job.path.name >= split else f"before {split}"
            files[season] += 1
            warned[season] += bool(warnings_in(result))
            rules[season].update({warning.rule for warning in warnings_in(result)})
            for warning in warnings_in(result) if is_verbose else ():
                print(f"  {job.path.name} {warning.rule}: {warning.message}")
    print(f"\n{repository.root.name}: {share(warned.total(), files.total())} merged files get a warning")
    for season in sorted(files):
        by_rule = ", ".join(f"{rule} {count}" for rule, count in rules[season].most_common())
        print(f"  {season}: {share(warned[season], files[season])}  {by_rule}")


def share(part, whole):
    return f"{part:,} of {whole:,} ({part / max(whole, 1):.1%})"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("clones", nargs="+", metavar="CLONE")
    parser.add_argument("--cases", type=Path, help="the list of real mistakes")
    parser.add_argument("--only-cases", action="store_true", help="leave out the merged files")
    parser.add_argument("--split", default="2025-08-01", help="thresholds were chosen on the rounds before this day")
    parser.add_argument("--as-then", action="store_true", help="use the target data that git had on the round's date")
    parser.add_argument("--verbose", action="store_true", help="print each warning on a merged file")
    arguments = parser.parse_args()
    repositories = [Repository.around(absolute(clone)) for clone in arguments.clones]
    if arguments.cases:
        try_cases(map(json.loads, arguments.cases.read_text("utf-8").splitlines()), repositories)
    for repository in () if arguments.only_cases else repositories:
        count_warnings(repository, arguments.split, arguments.as_then, arguments.verbose)
