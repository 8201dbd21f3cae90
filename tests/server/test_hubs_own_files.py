"""A hub's config and target data, open in an editor."""

import pytest
from support import CLEAN

from hublint.base import limits

pytestmark = pytest.mark.asyncio
TASKS, SERIES = "hub-config/tasks.json", "target-data/time-series.csv"


async def test_an_open_config_has_its_findings_even_while_the_hub_cannot_be_loaded(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast, CLEAN)
    editor.open(hub.root / TASKS, (hub.root / TASKS).read_text().replace('"56"', "56"))
    marks = await editor.diagnostics("config-format")
    lines = editor.text.splitlines()
    assert [lines[d.range.start.line][d.range.start.character : d.range.end.character] for d in marks] == ["56"] * 3
    await editor.status("errors", saying="config-format")
    editor.type(2, 0, 0, "oops")
    assert [d.range.start.line for d in await editor.diagnostics("config-syntax")] == [2]
    await editor.diagnostics("cannot-check", path=hub.forecast)
    assert await editor.hover(2, 1) is None and await editor.fixes(2) == []
    editor.type(2, 0, 4, "")
    for mark in marks:
        editor.type(mark.range.start.line, mark.range.start.character, mark.range.end.character, '"56"')
    await editor.diagnostics()
    await editor.diagnostics(path=hub.forecast)
    assert not editor.client.messages


async def test_a_config_that_is_broken_on_disk_is_linted_and_follows_the_files_beside_it(editor, hub):
    tasks = (hub.root / TASKS).read_text()
    hub.write(TASKS, "{")
    await editor.start(hub.root)
    admin = hub.root / "hub-config/admin.json"
    admin.write_bytes(admin.read_text().encode("utf-16"))
    editor.open(admin, admin.read_text("utf-16").replace("US/Eastern", "UTC"))
    await editor.diagnostics("config-format", "config-syntax")
    editor.report_change(hub.write(TASKS, tasks.replace("v6.0.0", "v5.1.0")))
    await editor.diagnostics("config-format", "config-syntax", "config-version")


async def test_a_saved_change_of_config_warns_of_what_it_breaks(editor, fork):
    await editor.start(fork.root)
    editor.open(fork.replace("hub-config/admin.json", '"csv", ', ""))
    await editor.diagnostics("breaks-merged-files")


async def test_open_target_data_is_checked_and_fixed(editor, hub):
    clean = (hub.root / SERIES).read_text()
    await editor.start(hub.root)
    editor.open(hub.root / SERIES)
    await editor.diagnostics()
    editor.type(2, 27, 28, "")
    (mark,) = await editor.diagnostics("location-spelling")
    assert (mark.range.start.line, mark.range.start.character) == (2, 27) and await editor.hover(2, 27) is None
    await editor.fix(2, '"01"')
    await editor.diagnostics()
    assert editor.text == clean
    editor.type(3, 0, 0, clean.splitlines()[1] + "\n")
    assert [d.range.start.line for d in await editor.diagnostics("target-duplicate")] == [3]


async def test_long_target_data_is_said_to_be_unchecked(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.root / SERIES, "observation\n" + "1\n" * limits.LIVE_TARGET_LINES)
    await editor.status("unchecked", saying="hublint check target-data")
