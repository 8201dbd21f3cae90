"""The text of the hooks that `hublint install` writes. Installed hooks outlive releases: keep the marker."""

from __future__ import annotations

import json
import shlex

MARKER = "# hublint hook, format 1"
PREVIOUS = ".before-hublint"


def plain_hook(program: str = "hublint", options: str = "", previous: str = f'"$0{PREVIOUS}"') -> str:
    return f"""\
#!/bin/sh
{MARKER}
# Checks what is staged. `hublint uninstall` removes this; `git commit --no-verify` skips it once.
previous={previous}
if [ -x "$previous" ]; then
    "$previous" "$@" || exit $?
fi
for hublint in {" ".join(dict.fromkeys([shlex.quote(program), "hublint"]))}; do
    if command -v "$hublint" >/dev/null 2>&1; then
        exec "$hublint" hook{options}
    fi
done
echo "hublint was not found. Install it again, or delete $0 to commit without it." >&2
exit 1
"""


def forwarding_hook(original: str) -> str:
    return f'#!/bin/sh\n{MARKER}\nif [ -x {shlex.quote(original)} ]; then\n    exec {shlex.quote(original)} "$@"\nfi\n'


def pre_commit_config(program: str, options: str) -> str:
    return f"""\
{MARKER}
repos:
  - repo: local
    hooks:
      - id: hublint
        name: hublint
        entry: {json.dumps(f"{shlex.quote(program)} hook{options}", ensure_ascii=False)}
        language: system
        always_run: true
        require_serial: true
        verbose: true
"""
