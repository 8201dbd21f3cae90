"""The rule reference is current, and each of its examples sets off its own rule."""

import re
import subprocess
import sys

import pandas as pd
import pytest
from support import FORECAST, HEADER, PROJECT, Hub, commit_all, git, run, run_json, write

from hublint.rules import RULES, Scope


def set_up_example(rule, hub):
    """Carry out the rule's fenced blocks, and give the paths to check."""
    blocks = re.findall(r"```(\w+) ?(\S*)\n(.*?)```", rule.explanation, re.DOTALL)
    assert blocks, "the rule has no example"
    # The hub's own files are checked only where they are named.
    paths = [
        hub.root / {"config": "hub-config", "target_data": "target-data"}.get(rule.check.__module__.split(".")[2], "")
    ]
    for language, name, text in blocks:
        if language == "python":
            frame = pd.read_csv(hub.forecast, dtype={"location": str, "output_type_id": str, "value": float})
            exec(text, {"frame": frame, "path": hub.forecast, "hub": hub.root})
        elif language == "sh":
            for command in re.split(r"\n| && ", text.strip()):  # One at a time, as git's shell needs under Wine.
                subprocess.run(["sh", "-c", f"exec {command}"], cwd=hub.root, check=True, capture_output=True)
        else:
            header = HEADER if language == "csv" and "value" not in text and "target-data" not in name else ""
            paths.append(write(hub.root / (name or {"csv": FORECAST, "toml": "hublint.toml"}[language]), header + text))
    return paths


@pytest.mark.parametrize("name", sorted(RULES))
def test_example_sets_off_its_rule(name, tmp_path):
    rule = RULES[name]
    needs_git = rule.scope in (Scope.CHANGE, Scope.CONFIG_CHANGE) or "```sh" in rule.explanation
    hub = Hub(tmp_path / "hub", whole=needs_git)
    if needs_git:
        commit_all(hub.root)
    paths = set_up_example(rule, hub)
    if needs_git:
        git(hub.root, "add", "-A")
    _, diagnostics = run_json(*(["--staged"] if needs_git else paths), cwd=hub.root)
    own = [diagnostic for diagnostic in diagnostics if diagnostic["rule"] == name]
    assert own, diagnostics
    assert all(diagnostic["help"] for diagnostic in own)
    assert rule.fix or not any(diagnostic["fix"] for diagnostic in own)


def test_the_hub_of_the_examples_sets_off_nothing(hub):
    assert run_json(hub.root, hub.root / "hub-config", hub.root / "target-data") == (0, [])


def test_each_module_of_rules_is_loaded_with_its_scopes():
    script = (
        "from hublint.rules import *\nfor scope in {}: print(*sorted(r.name for r in RULES.of_scope(Scope[scope])))"
    )
    for scope in set(Scope) - {Scope.RUN, Scope.UNREADABLE}:  # Those are asked for by name.
        said = subprocess.check_output([sys.executable, "-c", script.format([scope.name])], text=True)
        assert said.split() == sorted(name for name, rule in RULES.items() if rule.scope is scope)
    written = sum(path.read_text("utf-8").count("\n@rule(") for path in (PROJECT / "hublint/rules").rglob("*.py"))
    assert len(RULES) == written


def test_reference_is_current():
    page = (PROJECT / "docs" / "rules.md").read_text("utf-8")
    assert run("rule", "--all").out == page, "run: hublint rule --all > docs/rules.md"


def test_docs_name_only_real_rules():
    table = (PROJECT / "docs" / "hubs.md").read_text("utf-8")
    named = set(re.findall(r"\[([a-z-]+)\]\(rules\.md#\1\)", table))
    assert len(named) > 30 and named <= RULES.keys()


def test_links_in_the_docs_lead_somewhere():
    for page in [PROJECT / "README.md", *(PROJECT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
