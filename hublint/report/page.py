"""The page itself: one file, which loads nothing."""

from __future__ import annotations

import base64
import gzip
import json
from html import escape
from pathlib import Path
from string import Template

from hublint.base.diagnostics import Diagnostic
from hublint.base.errors import HublintError
from hublint.base.phrases import plural, printable
from hublint.engine.batch import RunResult
from hublint.report.charts import Json

_FOLDER = Path(__file__).parent
_MOST_BYTES = 4_800_000
_MOST_FINDINGS = 200


def plotting_library() -> str:
    try:
        from plotly.offline import get_plotlyjs
    except ImportError:
        help = 'install hublint with its extra: pip install ".[report]" in its clone, or just `pip install plotly`'
        raise HublintError("the report needs plotly", help) from None
    source: str = get_plotlyjs()
    return source


def render(name: str, about: str, run: RunResult, charts: list[Json], library: str, is_whole: bool = True) -> str:
    errors, warnings = run.count("error"), run.count("warning")
    verdict = f"{plural(errors, 'error')}: the hub will not take this file" if errors else "No errors"
    fields = {
        "name": _text(name),
        "about": _text(about),
        "verdict": verdict + (f", {plural(warnings, 'warning')}" if warnings and not errors else ""),
        "tone": "error" if errors else "warning" if warnings else "clean",
        "findings": "\n".join(map(_finding, run.diagnostics[:_MOST_FINDINGS])),
        "style": (_FOLDER / "page.css").read_text("utf-8"),
        "script": (_FOLDER / "page.js").read_text("utf-8"),
        "library": _packed(library),
    }
    template = Template((_FOLDER / "page.html").read_text("utf-8"))
    room = _MOST_BYTES - len(template.safe_substitute(fields).encode())
    shown = len(charts)
    while len(data := _packed(json.dumps(charts[:shown], separators=(",", ":")))) > room and shown:
        shown = min(shown - 1, int(0.95 * shown * room / len(data)))
    omitted = f"To keep the page small, it has only the first {plural(shown, 'chart')}."
    return template.substitute(fields, data=data, omitted="" if is_whole and shown == len(charts) else omitted)


def _finding(diagnostic: Diagnostic) -> str:
    d = diagnostic
    place = f"line {d.line}" if d.line else f"row {d.row}" if d.row else ""
    return (
        f'<li class="{d.severity}"><span class="tag">{d.severity}</span> <code>{d.rule}</code> '
        f'<span class="place">{place}</span><p>{_text(d.message)}</p><p class="help">{_text(d.help)}</p></li>'
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _packed(text: str) -> str:
    """Compressed, plotly takes 2 MB and not 5. And in base64, no text from a file can close a tag."""
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
