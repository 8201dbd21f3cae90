"""Findings follow the files, the buffers and the git history that they rest on."""

import os
import shutil
import sys

import pytest
from lsprotocol import types
from support import CLEAN, FORECAST, METADATA, NEGATIVE, NEW, NEXT_WEEK, Hub, commit_all, git

pytestmark = pytest.mark.asyncio
TASKS = "hub-config/tasks.json"


async def test_configs_are_followed_and_a_broken_one_is_said_once(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.metadata)
    editor.open(hub.forecast, CLEAN.replace(",01,", ",1,"))
    await editor.diagnostics("location-spelling")
    tasks = hub.root / "hub-config/tasks.json"
    sound = tasks.read_text()
    tasks.write_text("{")
    await editor.diagnostics("invalid-config", path=tasks)
    assert "not checked: tasks.json" in (await editor.diagnostics("cannot-check"))[0].message
    await editor.status("unchecked", saying="tasks.json cannot be used")
    editor.type(1, 0, 0, "")
    assert await editor.hover(1, 1) is None and len(editor.client.messages) == 1
    tasks.write_text(sound)
    await editor.diagnostics(path=tasks)
    await editor.diagnostics("location-spelling")
    editor.report_change(hub.write("hublint.toml", 'ignore = ["location-spelling"]'))
    await editor.diagnostics()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the server's memory from /proc, which only Linux has")
async def test_a_thousand_reloads_leave_memory_flat(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast)

    async def megabytes_after(reloads):
        for _ in range(reloads):
            editor.report_change(hub.root / "hub-config/tasks.json")
            await editor.hover(1, 41)
        with open(f"/proc/{editor.client._server.pid}/statm") as memory:
            return int(memory.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6

    warm = await megabytes_after(50)
    assert await megabytes_after(1000) - warm < 8 and len(editor.published) > 1050


async def test_parquet_is_checked_when_it_is_written(editor, hub):
    frame = hub.frame()
    await editor.start(hub.root)
    await editor.command("checkSavedFile", hub.metadata.as_uri())  # The server has now seen the hub as it was.
    path = hub.write_parquet(frame.assign(value=frame.value.where(frame.index != 7, -1)))
    assert (await editor.diagnostics("value-bound", path=path))[0].message.startswith("row 8:")
    hub.write_parquet(frame)
    await editor.diagnostics(path=path)
    command = types.ExecuteCommandParams("hublint.checkSavedFile", [path.as_uri()])
    assert await editor.client.workspace_execute_command_async(command) == {"checked": 1, "errors": 0, "warnings": 0}


async def test_a_lone_file_follows_its_siblings_and_metadata(editor, hub):
    await editor.start(None)
    editor.open(hub.forecast)
    await editor.diagnostics()
    twin = hub.forecast.with_suffix(".parquet")
    hub.frame().to_parquet(twin)
    await editor.diagnostics("repeated-submission")
    twin.unlink()
    described = hub.metadata.read_text()
    hub.metadata.unlink()
    await editor.diagnostics("missing-metadata")
    editor.open(hub.metadata, described)
    await editor.diagnostics(path=hub.forecast)
    editor.close(hub.metadata)
    await editor.diagnostics("missing-metadata", path=hub.forecast)


@pytest.mark.parametrize("is_saved", [True, False])
@pytest.mark.parametrize(
    ("name", "old", "new", "rule"),
    [
        (TASKS, '"56"', '"55"', "unknown-id"),
        ("auxiliary-data/locations.csv", "5100000", "10", "above-population"),
        ("target-data/time-series.csv", "\n2", "000\n2", "implausible-scale"),
    ],
)
async def test_a_forecast_follows_the_hub(editor, hub, name, old, new, rule, is_saved):
    await editor.start(hub.root)
    editor.open(hub.forecast)
    await editor.diagnostics()
    sound = (hub.root / name).read_text()
    head, body = sound.split("\n", 1)
    changed = f"{head}\n{body.replace(old, new)}"
    hub.write(name, changed) if is_saved else editor.open(hub.root / name, changed)
    await editor.status("warnings" if rule == "implausible-scale" else "errors", hub.forecast, saying=rule)
    hub.write(name, sound) if is_saved else editor.close(hub.root / name)
    await editor.diagnostics(path=hub.forecast)


async def test_typing_in_a_config_opens_no_dialog(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast)
    editor.open(hub.write("hublint.toml", "\n"))
    editor.type(0, 0, 0, "ignore = [")
    await editor.diagnostics("invalid-config")
    await editor.diagnostics("cannot-check", path=hub.forecast)
    editor.type(0, 10, 10, "]")
    await editor.diagnostics()
    await editor.diagnostics(path=hub.forecast)
    assert not editor.client.messages


async def test_the_fetched_config_judges_even_with_the_old_one_open(editor, fork):
    await editor.start(fork.root)
    editor.open(fork.root / TASKS)
    editor.open(fork.root / NEW, NEXT_WEEK)
    await editor.diagnostics()
    fork.upstream.replace(TASKS, '"56"', '"55"')
    commit_all(fork.upstream.root)
    git(fork.root, "fetch")
    await editor.diagnostics("unknown-id")
    await editor.status("errors", saying="newer than the one on disk")


async def test_a_merged_file_is_judged_by_its_day_until_it_is_edited(editor, fork):
    fork.upstream.replace(TASKS, '"56"', '"55"')
    commit_all(fork.upstream.root)
    git(fork.root, "pull")
    await editor.start(fork.root)
    editor.open(fork.root / FORECAST)
    await editor.diagnostics()
    await editor.status("passes", saying="under which the hub merged this file")
    editor.type(3, 56, 59, "113")
    await editor.diagnostics("unknown-id")


async def test_new_work_is_checked_unopened_and_a_pull_is_not(editor, fork, tmp_path):
    await editor.start(tmp_path)
    ours = fork.write(NEW, NEGATIVE)
    found = await editor.diagnostics("value-bound", "submission-window", path=ours)
    assert [d.severity for d in found if d.code == "submission-window"] == [types.DiagnosticSeverity.Information]
    theirs = [f"model-output/team{n}-a/2025-11-29-team{n}-a.csv" for n in range(30)]
    for name in theirs:
        fork.upstream.write(name, NEGATIVE)
    commit_all(fork.upstream.root)
    git(fork.root, "pull")
    editor.report_change(*(fork.root / name for name in theirs))
    fork.write(NEW, NEXT_WEEK)
    await editor.diagnostics("submission-window", path=ours)
    ours.unlink()
    await editor.diagnostics(path=ours)
    assert {p.uri for p in editor.published if "upstream" not in p.uri} == {ours.as_uri()}


async def test_new_work_keeps_its_findings_when_it_is_closed(editor, fork):
    ours = fork.replace(METADATA, '"1.0"', "1.0")
    await editor.start(fork.root / "model-output/acme-arima")
    await editor.diagnostics("metadata-type", path=ours)
    editor.open(ours, ours.read_text().replace("1.0", '"1.1"'))
    await editor.diagnostics()
    await editor.status("passes", saying="your pull request would fail: see acme-arima.yml")
    editor.close(ours)
    await editor.diagnostics("metadata-type", path=ours)


async def test_an_open_file_gets_what_status_says_of_the_change(editor, fork):
    await editor.start(fork.root)
    editor.open(fork.write(FORECAST, CLEAN.replace(",112\n", ",113\n")))
    await editor.diagnostics("merged-file-changed")


async def test_findings_go_with_their_folder(editor, hub):
    await editor.start(hub.root)
    unopened = hub.write(NEW, NEGATIVE)
    editor.report_change(unopened)
    editor.open(hub.forecast, CLEAN.replace(",01,", ",1,"))
    await editor.diagnostics("location-spelling")
    await editor.diagnostics("value-bound", path=unopened)
    shutil.rmtree(unopened.parent)
    await editor.diagnostics(path=unopened)
    await editor.diagnostics()
    await editor.status("unchecked", saying="deleted")
    editor.type(1, 0, 0, "")
    await editor.diagnostics("location-spelling")


async def test_without_git_a_flood_of_files_is_not_checked(editor, hub):
    await editor.start(hub.root)
    first = hub.write(NEW, NEGATIVE)
    editor.report_change(first)
    await editor.diagnostics("value-bound", path=first)
    flood = hub.root.parent / "download"
    for number in range(30):
        (flood / f"t{number}-a").mkdir(parents=True)
        (flood / f"t{number}-a/2025-11-29-t{number}-a.csv").write_text(NEGATIVE)
    flood.rename(hub.root / "model-output/download")
    await editor.command("checkSavedFile", hub.forecast.as_uri())
    assert {published.uri for published in editor.published} == {first.as_uri()}


async def test_a_workspace_folder_that_is_added_is_watched(editor, fork, tmp_path):
    await editor.start(Hub(tmp_path / "elsewhere/hub").root)
    ours = fork.write(NEW, NEGATIVE)
    folder = types.WorkspaceFolder(fork.root.as_uri(), "fork")
    for event, rules in [(([folder], []), ["value-bound", "submission-window"]), (([], [folder]), [])]:
        params = types.DidChangeWorkspaceFoldersParams(types.WorkspaceFoldersChangeEvent(*event))
        editor.client.workspace_did_change_workspace_folders(params)
        await editor.diagnostics(*rules, path=ours)
