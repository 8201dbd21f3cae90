"""Doing what the help says removes the finding. The advice is read from its words, as a user would read it."""

import re
import shlex
from pathlib import Path

import pytest
from support import CLEAN, FORECAST, METADATA, Hub, found, respell, run, write
from test_rule_reference import set_up_example

from hublint.rules import RULES

FOLDER = "model-output/acme-arima"


def follow(finding, hub):
    """Carry out the first advice that names what to write, where to put the file or what to run. False if none does."""
    path, help = Path(finding.path), finding.help
    if told := re.search(r"\bname it ([^\s,]+)", help):
        respell(path, path.with_name(told[1]))
    elif told := re.search(r"^rename the folder to ([^\s;]+)", help):
        respell(path.parent, path.parent.with_name(told[1]))
    elif told := re.search(r"^move it to (\S+)", help):
        target = hub.root / told[1]
        write(target / path.name if told[1].endswith("/") else target, path.read_bytes())
        path.unlink()
    elif told := re.search(r"`hublint (template [^`]+)`", help):
        assert run(*shlex.split(told[1]), cwd=hub.root).returncode == 0
    elif (
        told := re.match(
            r'(?:for such rows, )?(?:write|did you mean|use one of|use) (?:"([^"]+)"|(NA|[\d.-]+)\b)', help
        )
    ) and finding.line:
        lines = path.read_text().split("\n")
        line = lines[finding.line - 1]
        lines[finding.line - 1] = line[: finding.column - 1] + (told[1] or told[2]) + line[finding.end_column - 1 :]
        write(path, "\n".join(lines))
    elif finding.fix:
        run("--fix", "--unsafe-fixes", path)
    else:
        return False
    return True


def places(findings):
    return {(finding.rule, Path(finding.path).name, finding.line, finding.column) for finding in findings}


# The examples of these show a mistake that has no one correction.
NEED_JUDGEMENT = {"missing-output-id", "end-date", "paired-value", "value-bound", "decimal-places"}
WITH_ADVICE_TO_FOLLOW = [name for name in sorted(RULES) if RULES[name].fix and name not in NEED_JUDGEMENT]
WITH_ADVICE_TO_FOLLOW += ["missing-metadata", "metadata-location"]


@pytest.mark.parametrize("name", WITH_ADVICE_TO_FOLLOW)
def test_the_advice_on_each_rules_example_removes_the_finding(name, tmp_path):
    hub = Hub(tmp_path / "hub")
    checked, *_ = set_up_example(RULES[name], hub)
    finding = next(finding for finding in found(checked) if finding.rule == name)
    assert follow(finding, hub), finding
    assert not places([finding]) & places(found(checked))


def moved(old, new):
    def spoil(hub):
        write(hub.root / new, (hub.root / old).read_bytes())
        (hub.root / old).unlink()
        if not any((hub.root / old).parent.iterdir()):
            (hub.root / old).parent.rmdir()

    return spoil


def spelled(old, new):
    return lambda hub: hub.replace(FORECAST, old, new, 1)


MISTAKES = {
    "underscore": moved(FORECAST, f"{FOLDER}/2025-11-22_acme-arima.csv"),
    "no round": moved(FORECAST, f"{FOLDER}/acme-arima.csv"),
    "day of submission": moved(FORECAST, f"{FOLDER}/2025-11-19-acme-arima.csv"),
    "second ending": moved(FORECAST, f"{FOLDER}/2025-11-22-acme-arima.final.csv"),
    "other model's name": moved(FORECAST, f"{FOLDER}/2025-11-22-acme-sarima.csv"),
    "no folder": moved(FORECAST, "model-output/2025-11-22-acme-arima.csv"),
    "in the root": moved(FORECAST, "2025-11-22-acme-arima.csv"),
    "folder in a folder": moved(FORECAST, f"{FOLDER}/acme-arima/2025-11-22-acme-arima.csv"),
    "folder in capitals": lambda hub: respell(hub.root / FOLDER, hub.root / "model-output/ACME-arima"),
    "metadata among forecasts": moved(METADATA, f"{FOLDER}/acme-arima.yml"),
    "metadata as text": moved(METADATA, "model-metadata/acme-arima.txt"),
    "readme": lambda hub: hub.write(f"{FOLDER}/Readme.md", "Our model"),
    "lost zero": spelled(",01,", ",1,"),
    "state's name": spelled(",01,", ",Alabama,"),
    "slip": spelled("flu hosp,", "flu hops,"),
    "padded level": spelled(",0.5,", ",0.500,"),
    "last week's end date": spelled(",1,2025-11-29,", ",1,2025-11-22,"),
    "spreadsheet date": spelled("\n2025-11-22,", "\n11/22/2025,"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_following_the_advice_on_one_mistake_gives_back_the_forecast(mistake, hub):
    MISTAKES[mistake](hub)
    findings = [finding for finding in found(hub.root) if finding.rule != "missing-metadata"]
    assert len(findings) == 1 and follow(findings[0], hub), findings
    assert found(hub.root) == [] and hub.forecast.read_text() == CLEAN
