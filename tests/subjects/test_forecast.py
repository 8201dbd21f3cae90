"""The architecture page's ten rows have the blocks and groups that it says."""

import re

from support import FORECAST, HEADER, PROJECT

from hublint.engine.jobs import Job
from hublint.engine.roles.forecast import open_file
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.subjects.forecast.forecast import Forecast


def numbered(labels):
    first = {}
    return [first.setdefault(label, len(first)) for label in labels]


def test_the_glossarys_table(hub):
    page = (PROJECT / "docs/architecture.md").read_text("utf-8")
    rows = [[cell.strip(" `") for cell in line.split("|")[2:10]] for line in re.findall(r"(?m)^\| \d+ \|.*", page)]
    lines = (
        f"2025-11-22,wk inc flu hosp,{horizon},2025-11-{22 + 7 * int(horizon)},{location},{','.join(rest[:3])}\n"
        for location, horizon, *rest in rows
    )
    path, workspace = hub.write(FORECAST, HEADER + "".join(lines)), Workspace(Options())
    submission = open_file(Job.of(path), workspace.site(path.parent), workspace)
    forecast = Forecast(submission, submission.table)
    blocks, groups, valid = list(zip(*rows, strict=True))[5:]
    assert numbered(forecast.blocks.of.tolist()) == numbered(blocks)
    assert numbered(forecast.groups.of_rows.codes.tolist()) == numbered(groups)
    assert forecast.blocks.rows(forecast.fit.valid).tolist() == [answer == "yes" for answer in valid]
    assert forecast.groups.originals.tolist() == [0, 1, 2, 3, 1, 5, 6, 7, 8, 9]
