"""The rule reference, made from the rules' own docstrings."""

from __future__ import annotations

import re

from hublint.rules import RULES, Rule, Scope

_INTRODUCTION = """\
# Rules

`hublint rule --all` generates this page from the rules themselves. `hublint rule NAME` prints one entry.

An *error* means that the hub will reject the file, or that it breaks the hub's config. A *warning* means that it
will pass, but breaks the hub's instructions or looks like a mistake. A *note* never fails a run. The severity shown
is the default; a [profile or `hublint.toml`](configuration.md) can change it.

The examples refer to [the example hub](../examples/hub). Rows without a header stand under
`reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value`. In Python examples,
`frame` is a clean forecast and `path` is its file."""


def rule_list() -> str:
    width = max(map(len, RULES))
    lines = (f"{r.name:<{width}}  {r.severity:<7}  {_fix(r):<10}  {r.summary}" for r in _ordered())
    return "\n".join(lines) + "\n\n`hublint rule NAME` explains a rule."


def rule_page(rule: Rule, heading: str = "#") -> str:
    facts = [f"Default: {rule.severity}.", f"Reads: {rule.scope.value}."]
    if rule.fix:
        facts.append(f"Fix: `{'--fix' if rule.fix == 'safe' else '--unsafe-fixes'}`.")
    if rule.for_target_data:
        facts.append("Also checks target data.")
    if rule.essential:
        facts.append("Cannot be ignored.")
    text = rule.explanation.replace("```toml\n", "```toml hublint.toml\n")
    text = re.sub(r"```(\w+) (\S+)\n", r"In `\2`:\n\n```\1\n", text)
    return f"{heading} {rule.name}\n\n{' '.join(facts)}\n\n{text}"


def rule_reference() -> str:
    rows = (f"| [{r.name}](#{r.name}) | {r.severity} | {_fix(r)} | {r.summary} |" for r in _ordered())
    table = "\n".join(["| Rule | Default | Fix | What it finds |", "|---|---|---|---|", *rows])
    return "\n\n".join([_INTRODUCTION, table, *(rule_page(rule, "##") for rule in _ordered())])


def _ordered() -> list[Rule]:
    return sorted(RULES.values(), key=lambda rule: (list(Scope).index(rule.scope), rule.name))


def _fix(rule: Rule) -> str:
    return f"{rule.fix} fix" if rule.fix else ""
