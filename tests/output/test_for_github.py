"""What a hub's CI shows: the log, the job's summary, and SARIF."""

import json
import re
import shlex

import pytest
from support import FORECAST, run

from hublint.base import limits
from hublint.base.diagnostics import Diagnostic
from hublint.engine.batch import RunResult
from hublint.output.machine import as_annotation, as_sarif
from hublint.output.markdown import as_markdown

MARKUP = [
    "<img src=x> </details>",
    "[click](https://example.org) ![](x) www.example.org a@example.org",
    "` <b> `` <i> ``` <u>",
    '"a`""`<b>"',
    "x\n# heading\n::warning::y ##[error]z",
    "@someone #12 :tada: **bold** _it_ ~~s~~ $x$ &lt; | \\",
]


def outside_code(markdown):
    """What Markdown would read as more than text, by CommonMark's rules for blocks and spans of code."""
    markdown = re.sub(r"(?ms)^(`{3,})\w*\n.*?^\1`*$", "", markdown)
    return re.sub(r"(?<!`)(`+)(?!`)[^\n]*?(?<!`)\1(?!`)", "", markdown)


@pytest.mark.parametrize("text", MARKUP)
def test_text_from_a_file_stays_text(text):
    said = Diagnostic(text, "unknown-id", "error", f"the id {text} is wrong", text, 2, 1, 2, 3, None, None, 1, "safe")
    said = Diagnostic(**vars(said) | {"excerpt": text, "label": text})
    markdown = as_markdown(RunResult([said], 1, passed_over=[text], remarks=[text]))
    own = re.sub(r"(?m)^##+ (hublint|Error)|^\*\*What to do:\*\*", "", outside_code(markdown))
    assert not re.search(r"[<>\[\]*_~$&|\\@#`]|:\w+:|www\.|://", own), markdown
    assert "\n" not in as_annotation(said)


def test_the_summary_has_the_verdict_each_cause_once_and_a_command_that_fixes_it(hub):
    spoilt = hub.forecast.read_text().replace(",01,", ",1,")
    hub.write(FORECAST, spoilt)
    hub.write("model-output/acme-arima/2025-11-22-acme-arima.csv".replace("arima", "two"), spoilt)
    hub.write("model-metadata/acme-two.yml", hub.metadata.read_text().replace("arima", "two"))
    done = run("model-output", "--format", "markdown", "--summary", "../summary.md", cwd=hub.root)
    assert done.returncode == 1 and done.out == (hub.root.parent / "summary.md").read_text()
    assert done.out.startswith("## hublint: the check failed") and done.out.count("leading zero") == 1
    assert "2 | 2025-11-22,wk inc flu hosp" in done.out
    command = re.search(r"```sh\nhublint (.*)\n", done.out)[1]
    assert run(*shlex.split(command), cwd=hub.root).returncode == 0
    assert run("model-output", "--format", "markdown", cwd=hub.root).out.startswith("## hublint: the check passed")


def test_a_run_that_checked_nothing_is_not_called_a_pass():
    assert "nothing was checked" in as_markdown(RunResult())
    assert "not be completed" in as_markdown(RunResult([Diagnostic("a", "cannot-check", "error", "no such file")]))


def test_a_long_summary_keeps_its_errors_and_counts_the_rest():
    warnings = [Diagnostic("a.csv", "unknown-id", "warning", f'"{n}" {"é" * 5000}', "x") for n in range(3000)]
    markdown = as_markdown(RunResult([*warnings, Diagnostic("a.csv", "no-rows", "error", "the one that matters")], 1))
    assert len(markdown.encode()) <= limits.SUMMARY_BYTES and "the one that matters" in markdown
    assert f"{3000 - markdown.count('### Warning'):,} more warnings" in markdown


def test_the_log_names_the_file_and_starts_no_command_of_a_files_making(hub):
    hub.replace(FORECAST, ",01,", ",1,")
    hub.write("##[error]x.txt", "")
    first, *others = run(FORECAST, "##[error]x.txt", "--format", "github", cwd=hub.root).out.splitlines()
    assert first.split("::")[2].startswith(f"{FORECAST}:") and "x.txt" in others[-1] and "##[" not in others[-1]


def test_sarif_has_what_github_requires_within_its_limit():
    notes = [Diagnostic("a.parquet", "not-checked", "note", "x", row=3)] * limits.SARIF_RESULTS
    (sarif,) = json.loads(as_sarif(RunResult([*notes, Diagnostic("b.csv", "file-name", "error", "y")])))["runs"]
    first = sarif["results"][0]
    assert len(sarif["results"]) == limits.SARIF_RESULTS and first["level"] == "error" and first["partialFingerprints"]
    assert first["locations"][0]["physicalLocation"]["region"].keys() == {
        "startLine",
        "startColumn",
        "endLine",
        "endColumn",
    }
    assert all(0 < len(rule["fullDescription"]["text"]) <= 1024 for rule in sarif["tool"]["driver"]["rules"])
