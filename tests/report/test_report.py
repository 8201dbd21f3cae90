import base64
import gzip
import json
import os
import re

import browser
import pytest
from support import CLEAN, EXAMPLES, FORECAST, NEW, NEXT_WEEK, run

from hublint.engine.batch import RunResult
from hublint.report.page import plotting_library, render


def report(path, folder):
    page = folder / "report.html"
    assert run("report", path, "-o", page).returncode == 0
    return page


def charts_in(html):
    return json.loads(gzip.decompress(base64.b64decode(re.search(r'id="data">([^<]*)', html)[1])))


def in_chromium(page, choose):
    """The page's elements once `choose` has run, and the charts that it leaves are drawn."""
    script = f"""
        const until = async (holds) => {{ while (!holds()) await new Promise((go) => setTimeout(go, 50)); }};
        await until(() => document.querySelector("figure"));
        {choose}
        const shown = [...document.querySelectorAll("figure:not([hidden])")];
        await until(() => shown.every((figure) => figure.querySelector(".main-svg text")));
        return document.documentElement.outerHTML;
    """
    return re.sub(r"(?s)<script.*?</script>", "", browser.evaluate(page, script))


def test_charts_hold_the_forecast_and_those_with_findings_lead(hub, tmp_path):
    samples = "".join(f"2025-11-22,peak inc flu hosp,NA,NA,10,sample,s{n},{n}\n" for n in range(81))
    hub.write(FORECAST, CLEAN.replace("56,quantile,0.025,10\n", "56,quantile,0.025,-1\n", 1) + samples)
    charts = charts_in(report(hub.forecast, tmp_path).read_text("utf-8"))
    assert (charts[0]["location"], charts[0]["findings"]) == ("56 (Wyoming)", {"value-bound": "error"})
    by_name = {(chart["location"][:2], chart["kind"]): chart for chart in charts}
    alabama = by_name["01", "band"]
    assert [level[0] for level in alabama["series"][0]["y"]] == [85, 102, 112, 123, 148]
    assert alabama["observed"]["x"][-1] < alabama["series"][0]["x"][0] == "2025-11-22"
    assert by_name["10", "interval"]["series"][0]["y"] == [[2], [20], [40], [60], [78]]
    assert by_name["01", "pmf"]["series"][0] == {
        "label": "horizon 0",
        "x": ["decrease", "stable", "increase"],
        "y": [[0.15, 0.45, 0.4]],
    }


def marks_of(hub, frame, folder):
    frame.to_csv(hub.forecast, index=False)
    charts = charts_in(report(hub.forecast, folder).read_text("utf-8"))
    return [(chart["location"][:2], *chart["findings"]) for chart in charts if chart["findings"]]


def test_only_what_singles_a_chart_out_marks_it(hub, tmp_path):
    hub.write("hublint.toml", '[[checks]]\nrule = "whole-number"\nseverity = "warning"\n')
    frame = hub.frame().query("output_type == 'quantile'").assign(value=lambda f: f.value + 0.5)
    one_low = frame.assign(value=frame.value.where(frame.location != "48", frame.value / 100))
    assert marks_of(hub, one_low, tmp_path) == [("48", "implausible-location")]
    assert marks_of(hub, frame.assign(value=frame.value * 9), tmp_path) == [("01", "implausible-scale")]


def test_the_previous_forecast_is_drawn_behind(hub, tmp_path):
    hub.write(NEW, NEXT_WEEK)
    (alabama,) = (
        chart
        for chart in charts_in(report(hub.root / NEW, tmp_path).read_text("utf-8"))
        if (chart["location"][:2], chart["kind"]) == ("01", "band")
    )
    assert [(one["x"][0], one["y"][0][0]) for one in (*alabama["previous"], *alabama["series"])] == [
        ("2025-11-22", 85),
        ("2025-11-29", 84),
    ]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("formats/*/*")), ids=lambda path: path.parent.name)
def test_every_format(path, tmp_path):
    charts = charts_in(report(path, tmp_path).read_text("utf-8"))
    assert charts and all(series["y"][2][0] is not None for chart in charts for series in chart["series"])
    assert (len(charts[0]["series"]) > 1) == ("scenarios" in path.parent.name)


@pytest.mark.parametrize(
    "content", ["", "a,b\n1,2\n", CLEAN.splitlines()[0], CLEAN.replace("value", "x"), CLEAN.replace("horizon,", "")]
)
def test_a_broken_file_still_gets_its_verdict(hub, tmp_path, content):
    assert "the hub will not take this file" in report(hub.write(FORECAST, content), tmp_path).read_text("utf-8")


def test_a_forecast_is_never_written_over(hub):
    assert run("report", hub.forecast, "-o", hub.forecast).returncode == 2 and hub.forecast.read_text() == CLEAN


def test_the_page_stays_under_five_megabytes():
    charts = [{"noise": base64.b64encode(os.urandom(3000)).decode()} for _ in range(2000)]
    html = render("a.csv", "", RunResult(), charts, plotting_library())
    assert len(html.encode()) < 5_000_000 and f"only the first {len(charts_in(html))} charts" in html


@pytest.mark.skipif(os.name != "posix", reason="hands Chromium file descriptors 3 and 4, which Windows cannot")
def test_in_a_browser(hub, tmp_path):
    attack = "<img src=x onerror=alert(1)></script>"
    hub.write(FORECAST, CLEAN.replace(",56,", f",{attack},").replace("pmf,stable", "pmf,<a href='x'>b</a>"))
    choose = "const s = document.querySelector('[name=location]'); s.value = 'US'; s.onchange();"
    dom = in_chromium(report(hub.forecast, tmp_path), choose)
    assert dom.index('id="verdict"') < dom.index("unknown-id") < dom.index("<figure")
    assert "2 of 16 charts" in dom and dom.count('hidden=""') == 14 and 'class="main-svg"' in dom
    tags = set(re.findall(r"<(\w+)", re.sub(r'="[^"]*"', "", dom)))
    assert ">&lt;img src=x onerror=alert(1)&gt;&lt;/script&gt;</strong>" in dom and "img" not in tags
    assert "&lt;a href='x'&gt;b&lt;/a&gt;</text>" in dom and 'href="x"' not in dom
