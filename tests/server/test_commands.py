"""The status of a file, the editor's settings, and the other commands of the real server."""

from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path
from support import CLEAN, NEW, NEXT_WEEK, rules

pytestmark = pytest.mark.asyncio
SPOILED = CLEAN.replace(",01,", ",1,")


async def test_the_status_names_hub_round_time_and_verdict(editor, hub):
    await editor.start(hub.root, options={"settings": {"ignore": ["name-length"]}})
    editor.open(hub.forecast)
    line, *details = (await editor.status("passes")).splitlines()
    assert line.startswith("Example") and " · 2025-11-22 closed " in line and line.endswith("ago · passes")
    assert "Switched off: name-length" in details
    editor.type(1, 40, 41, "")
    assert "would be rejected" in await editor.status("errors", saying="Errors: location-spelling")


async def test_an_ignored_error_is_no_plain_pass(editor, hub):
    await editor.start(hub.root, options={"settings": {"ignore": ["location-spelling"]}})
    editor.open(hub.forecast, SPOILED)
    await editor.status("warnings", saying="checks are off")


async def test_metadata_outside_a_hub_says_that_it_is_not_checked(editor, hub, tmp_path):
    await editor.start(None)
    editor.open(tmp_path / "acme-arima.yml", hub.metadata.read_text())
    await editor.status("unchecked")


async def test_new_work_for_a_closed_round_would_be_rejected(editor, fork):
    await editor.start(fork.root)
    editor.open(fork.write(NEW, NEXT_WEEK))
    await editor.status("errors", saying="Errors: submission-window")


@pytest.mark.parametrize(
    ("name", "why"),
    [("2025-11-22-acme-arima.csv", "hub"), ("draft.csv", "name and place"), ("hub/draft.csv", "name and place")],
)
async def test_a_forecast_that_is_not_checked_says_so(editor, hub, tmp_path, name, why):
    await editor.start(tmp_path)
    editor.open(tmp_path / name, "when,where,output_type,value\n1,2,3,4\n")
    await editor.status("unchecked", saying=why)
    assert (await editor.diagnostics("cannot-check"))[0].severity == types.DiagnosticSeverity.Information
    editor.type(0, 0, 22, "a")
    await editor.status("unrelated")
    await editor.diagnostics()


async def test_a_tab_without_text_is_checked_as_it_is_saved(editor, hub, tmp_path):
    path, stranger = hub.write(hub.forecast, SPOILED), hub.write(tmp_path / "data.csv", "a,b\n")
    await editor.start(None)
    await editor.command("followSavedFiles", [path.as_uri(), stranger.as_uri()])
    await editor.status("errors", path, saying="as it is saved")
    await editor.diagnostics("location-spelling", path=path)
    await editor.status("unrelated", stranger)
    await editor.command("followSavedFiles", [])
    await editor.diagnostics(path=path)


async def test_fix_all(editor, hub):
    await editor.start(hub.root, resolves=True)
    editor.open(hub.forecast, SPOILED)
    assert "Applied" in (await editor.command("applySafeFixes", hub.forecast.as_uri()))["message"]
    assert editor.text == CLEAN
    assert "Nothing" in (await editor.command("applySafeFixes", hub.forecast.as_uri()))["message"]
    assert "not a submission" in (await editor.command("applySafeFixes", hub.root.as_uri()))["message"]


async def test_a_finding_links_to_its_rule(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast, SPOILED)
    link = (await editor.diagnostics("location-spelling"))[0].code_description.href
    assert Path(to_fs_path(link)).read_text("utf-8").startswith("# location-spelling")
    await editor.command("explainRule", "location-spelling")
    assert "# location-spelling" in editor.client.messages[0].message


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("hub/hublint.toml", None, 'ignore = ["location-spelling"]\n'),
        (
            "hublint.toml",
            '# Ours\r\nignore = ["name-length"]  # long\r\n',
            '# Ours\r\nignore = ["name-length", "location-spelling"]  # long\r\n',
        ),
        ("hublint.toml", '[severity]\nname-length = "note"\n', None),
        ("pyproject.toml", "[tool.hublint]\nstrict = true\n\n[tool.other]\na = 1\n", None),
    ],
)
async def test_a_rule_is_switched_off_for_the_command_too(editor, hub, tmp_path, name, before, after):
    settings = hub.write(tmp_path / name, before) if before else tmp_path / name
    await editor.start(hub.root)
    editor.open(hub.write(hub.forecast, SPOILED))
    (action,) = [action for action in await editor.actions(1) if action.title.startswith("Ignore")]
    assert settings.name in action.title and "the hub will still check it" in action.title
    await editor.command("ignoreRule", hub.forecast.as_uri(), "location-spelling")
    await editor.diagnostics()
    written = settings.read_bytes().decode()
    assert written == after if after else all(line in written for line in before.splitlines())
    assert rules(hub.forecast) == []


async def test_unsaved_settings_are_not_written_over(editor, hub):
    await editor.start(hub.root)
    editor.open(settings := hub.write("hublint.toml", "\n"), "strict = true\n")
    editor.open(hub.forecast, SPOILED)
    await editor.command("ignoreRule", hub.forecast.as_uri(), "location-spelling")
    assert "unsaved" in editor.client.messages[0].message and settings.read_text() == "\n"


async def test_settings_apply_at_once(editor, hub):
    def configure(**settings):
        editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams({"hublint": settings}))

    await editor.start(hub.root, options={"settings": {"select": ["value-*"], "logLevel": "error"}})
    editor.open(hub.forecast, SPOILED.replace(",85\n", ",-1\n"))
    await editor.diagnostics("value-bound")
    assert not editor.client.log_messages
    configure(ignore=["value-bound"], logLevel="debug")
    await editor.diagnostics("location-spelling")
    assert any("Linting all open files" in entry.message for entry in editor.client.log_messages)
    configure(ignore=["value-bond"])
    await editor.diagnostics("location-spelling", "value-bound")
    assert '"value-bound"?' in editor.client.messages[0].message


async def test_the_report_is_of_the_buffer(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast, SPOILED)
    page = Path((await editor.command("writeReport", hub.forecast.as_uri()))["path"])
    assert "location-spelling" in page.read_text("utf-8") and not page.is_relative_to(hub.root)
    with pytest.raises(JsonRpcException, match="not a model output file"):
        await editor.command("writeReport", hub.metadata.as_uri())
