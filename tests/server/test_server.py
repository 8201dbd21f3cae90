"""The real server process, through pytest-lsp."""

import asyncio

import pandas as pd
import pytest
from lsprotocol import types
from support import CLEAN, EXAMPLES, FORECAST, METADATA, Hub

pytestmark = pytest.mark.asyncio
ROW = "2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,112\n"


def place(thing):
    return thing.range.start.line, thing.range.start.character, thing.range.end.line, thing.range.end.character


async def test_typing(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast)
    await editor.diagnostics()
    editor.type(3, 56, 59, "9")
    (crossed,) = await editor.diagnostics("quantile-order")
    assert place(crossed) == (3, 56, 3, 57) and "help:" in crossed.message
    assert place(crossed.related_information[0].location) == (2, 57, 2, 60)
    editor.type(1, 0, 0, "\n\n")
    (crossed,) = await editor.diagnostics("quantile-order")
    assert (place(crossed)[0], place(crossed.related_information[0].location)[0]) == (5, 4)


@pytest.mark.parametrize(("encoding", "start"), [("utf-8", 58), ("utf-16", 55), ("utf-32", 54)])
async def test_positions(editor, hub, encoding, start):
    await editor.start(hub.root, encoding)
    rows = ['sample,"a\r\nb",-1', "sample,é😀\u2028,-2"]
    editor.open(
        hub.forecast,
        "\ufeff" + CLEAN.splitlines()[0].replace("ref", "Ref") + "".join(f"\r\n{ROW[:43]}{row}" for row in rows),
    )
    found = await editor.diagnostics("column-name", "value-bound", "partial-submission", "implausible-scale")
    mark = 3 if encoding == "utf-8" else 1
    assert [place(d) for d in found if d.code == "column-name"] == [(0, mark, 0, mark + 14)]
    start += 2 * (encoding == "utf-8")
    assert [place(d) for d in found if d.code == "value-bound"] == [(2, 3, 2, 5), (3, start, 3, start + 2)]


async def test_very_many_findings_are_capped_and_every_kind_shows(editor, hub):
    await editor.start(hub.root)
    rows = (
        f"2025-11-22,wk inc flu hosp,0,2025-11-22,1,sample,s{number},{100 + number % 9}\n" for number in range(50_000)
    )
    editor.open(hub.forecast, CLEAN + "".join(rows) + ROW.replace("112", "x").replace("0.5", "0.9"))
    found = await editor.diagnostics("location-spelling", "sample-count", "unknown-id", "value-not-number")
    assert len(found) < 110 and any("49,900 more" in d.message for d in found)
    editor.type(30_000, 0, 0, "")
    found = await editor.diagnostics("location-spelling", "sample-count", "unknown-id", "value-not-number")
    assert any(d.range.start.line == 30_000 for d in found)


async def test_an_old_version_is_never_published_after_a_newer_one(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast)
    for pause in (0, 0, 0.29, 0.3, 0.31, 0, 0.305, 0):
        editor.type(3, 56, 56, "9")
        await asyncio.sleep(pause)
    await editor.diagnostics("quantile-order", "above-population")
    versions = [published.version for published in editor.published]
    assert versions == sorted(versions)


@pytest.mark.parametrize("resolves", [False, True])
async def test_quick_fixes(editor, hub, resolves):
    await editor.start(hub.root, resolves=resolves)
    editor.open(
        hub.forecast, CLEAN.replace(ROW, "").replace(",06,", ",6,").replace(",US,", ",us,").replace("value", "Value")
    )
    await editor.fix(15, 'Change to "06"')
    assert editor.text.count(",06,") == 1
    await editor.fix(16, "all 23 like it")
    assert editor.text.count(",06,") == 24 and ",us," in editor.text
    await editor.fix(0, "safe fixes", only=["source.fixAll"])
    await editor.fix(1, "Insert the missing")
    assert editor.text == CLEAN.replace(ROW, ROW.replace("112", ""))
    await editor.diagnostics("missing-value")


async def test_a_fix_never_lands_on_another_version(editor, hub):
    await editor.start(hub.root, resolves=True)
    editor.open(hub.forecast, CLEAN + ROW)
    offered = await editor.fixes(193)
    assert offered and not any(action.edit for action in offered)
    editor.type(1, 0, 0, "\n")
    for action in offered:
        assert (await editor.client.code_action_resolve_async(action)).edit is None
    assert "has changed" in editor.client.messages[0].message


async def test_no_fix_is_offered_where_editors_number_lines_differently(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast, (CLEAN + ROW).replace("\n", "\r\r\n"))
    await editor.diagnostics("duplicate-row")
    assert not await editor.actions(0, ["source.fixAll"])


async def test_a_fix_of_one_cell_is_refused_like_any_other(editor, hub):
    await editor.start(hub.root, resolves=True)
    editor.open(hub.forecast, CLEAN.replace(",0.25,102\n", ",0.25,-2\n", 1))
    (action,) = await editor.fixes(2)
    assert (await editor.client.code_action_resolve_async(action)).edit is None
    assert "quantile-order" in editor.client.messages[0].message


async def test_the_last_line_is_fixed_without_a_line_end(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast, CLEAN.replace(ROW, "") + ROW.replace(",01,", ",\u200b01,").strip())
    await editor.fix(192, 'Change to "01"')
    assert editor.text == CLEAN.replace(ROW, "") + ROW.strip()


async def test_hover(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.forecast)
    assert await editor.hover(1, 41) == "**Alabama**\n\nPopulation 5,100,000"
    assert "Saturday" in await editor.hover(1, 32) and "week 47" in await editor.hover(1, 32)
    assert "Weekly hospital admissions" in await editor.hover(1, 15) and "count" in await editor.hover(1, 15)
    assert "Median: 112\n\n50% interval: 102 to 123\n\n95% interval: 85 to 148" in await editor.hover(1, 59)
    editor.open(hub.metadata)
    assert "Where to reach them" in await editor.hover(5, 6)


async def test_hover_shows_markup_as_text(editor, hub):
    hub.replace("hub-config/tasks.json", "Weekly hospital", "![a](https://a.invalid) <b>")
    await editor.start(hub.root)
    editor.open(hub.forecast)
    assert r"\!\[a\](https\://a.invalid) \<b\>" in await editor.hover(1, 15)


async def test_hover_gives_a_sample_column_its_type(editor, tmp_path):
    (example,) = (EXAMPLES / "formats/rsv-scenarios").iterdir()
    await editor.start(tmp_path)
    editor.open(tmp_path / "2023-11-12-acme-seir.csv", pd.read_parquet(example).to_csv(index=False))
    assert await editor.hover(0, editor.text.index("run_grouping")) == "**run_grouping (integer)**"


async def test_completion(editor, hub):
    await editor.start(hub.root)
    lines = [
        "2025-11-22,wk inc flu hosp,1,",
        "2025-11-22,peak inc flu hosp,",
        "2025-11-22,wk flu hosp trend,0,2025-11-22,01,pmf,",
    ]
    editor.open(hub.forecast, "\n".join([CLEAN.splitlines()[0], *lines]))
    assert (await editor.completions(1, 99))[0] == "2025-11-29"
    assert await editor.completions(2, 99) == ["NA"]
    assert await editor.completions(3, 99) == ["decrease", "stable", "increase"]
    editor.type(0, 22, 29, "")
    assert await editor.completions(0, 22) == ["horizon"]
    editor.open(hub.metadata, hub.metadata.read_text() + "web")
    assert await editor.completions(9, 3) == ["website_url", "keywords"]
    assert await editor.completions(6, 10) == ["CC0-1.0", "CC-BY-4.0", "ODbL"]
    assert await editor.completions(5, 5) == ["name", "email"]


@pytest.mark.parametrize(
    ("name", "text", "line", "start", "label"),
    [
        (METADATA, 'license: "CC"', 0, 9, "CC-BY-4.0"),
        (METADATA, "license: 'CC'", 0, 9, "CC-BY-4.0"),
        (METADATA, "license: CC ", 0, 9, "CC-BY-4.0"),
        (FORECAST, CLEAN.splitlines()[0] + '\n2025-11-22,"wk i"', 1, 11, "wk inc flu hosp"),
    ],
)
async def test_a_completion_starts_with_the_text_that_it_replaces(editor, hub, name, text, line, start, label):
    await editor.start(hub.root)
    editor.open(hub.root / name, text)
    typed = text.split("\n")[line][start:-1]
    params = types.CompletionParams(*editor.at(line, start + len(typed)))
    (item,) = [i for i in (await editor.client.text_document_completion_async(params)).items if i.label == label]
    assert item.filter_text.startswith(typed) and item.text_edit.range.start.character == start


async def test_hover_is_plain_text_for_a_client_that_wants_that(editor, hub):
    await editor.start(hub.root, markup=types.MarkupKind.PlainText)
    editor.open(hub.forecast)
    assert (await editor.hover(1, 41)).startswith("Alabama\nPopulation")


async def test_metadata(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.replace(METADATA, '"1.0"', "1.0"))
    assert place((await editor.diagnostics("metadata-type"))[0]) == (2, 15, 2, 18)
    await editor.fix(2, "quotes")
    await editor.diagnostics()


async def test_the_encoding_on_disk_is_reported(editor, hub):
    await editor.start(hub.root)
    editor.open(hub.write(FORECAST, CLEAN.encode("utf-16")), CLEAN)
    assert "UTF-16" in (await editor.diagnostics("encoding"))[0].message


async def test_several_hubs_and_files_of_none(editor, hub, tmp_path):
    other = Hub(tmp_path / "other")
    other.replace("hub-config/tasks.json", '"56"', '"55"')
    await editor.start(tmp_path)
    strangers = [
        tmp_path / "data.csv",
        tmp_path / "ci.yml",
        hub.root / "target-data/raw.csv",
        hub.root / "_config.yml",
    ]
    for path in strangers:
        editor.open(path, "a: [,\n")
        editor.type(0, 0, 0, "x")
    editor.open(hub.forecast)
    await editor.diagnostics()
    editor.open(other.forecast)
    await editor.diagnostics("unknown-id")
    assert {published.uri for published in editor.published} == {hub.forecast.as_uri(), other.forecast.as_uri()}
    assert not editor.client.messages
