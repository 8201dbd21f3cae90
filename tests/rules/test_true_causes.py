"""Cells are compared as the validator compares them, and one mistake gets one finding, which names it."""

import json

import pytest
from support import CLEAN, FORECAST, HEADER, commit_all, found, only, respell, rules, run, words

LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


def quantiles(horizon, end, location="01", target="wk inc flu hosp"):
    return "".join(
        f"2025-11-22,{target},{horizon},{end},{location},quantile,{q},{100 + n}\n" for n, q in enumerate(LEVELS)
    )


@pytest.fixture
def lax(hub):
    """A hub that does not check end dates."""
    (hub.root / "hub-config/validations.yml").unlink()
    return hub


@pytest.mark.parametrize("written", ["100.0", "1e+02", "+100"])
def test_a_hub_of_integers_reads_no_other_spelling(hub, written):
    whole = HEADER + quantiles(0, "2025-11-22")
    hub.write(FORECAST, whole.replace(",100\n", f",{written}\n"))
    assert found(hub.forecast) == []
    hub.replace("hub-config/tasks.json", '"double"', '"integer"')
    assert (only(hub.forecast).rule, only(hub.forecast).line) == ("number-spelling", 2)
    assert run("--fix", hub.forecast).returncode == 0 and hub.forecast.read_text() == whole
    assert rules(hub.replace(FORECAST, ",100\n", ",99.5\n")) == ["whole-number"]


def test_an_integer_must_fit_in_32_bits(lax):
    lax.replace("hub-config/tasks.json", '"double"', '"integer"')
    rows = HEADER + quantiles(0, "2025-11-22")
    assert found(lax.write(FORECAST, rows.replace(",104\n", f",{2**31 - 1}\n"))) == []
    assert rules(lax.write(FORECAST, rows.replace(",104\n", f",{2**31}\n"))) == ["value-bound"]


@pytest.mark.parametrize(("excess", "expected"), [(2**-26, []), (-(2**-26), ["pmf-sum"])])
def test_the_tolerance_of_a_pmf_is_relative_to_its_sum(hub, excess, expected):
    shares = {"decrease": 0.25, "stable": 0.25, "increase": 0.5 + excess}
    rows = "".join(f"2025-11-22,wk flu hosp trend,0,2025-11-22,01,pmf,{name},{p!r}\n" for name, p in shares.items())
    assert rules(hub.write(FORECAST, HEADER + rows)) == expected


@pytest.mark.parametrize("derived", [[], ["target_end_date"]])
@pytest.mark.parametrize("row", ["01,pmf,stable", "01,quantile,0.5"])
def test_one_row_with_another_end_date_is_that_and_nothing_else(lax, derived, row):
    config = json.loads((lax.root / "hub-config/tasks.json").read_text())
    lax.write("hub-config/tasks.json", config | {"derived_task_ids": derived})
    finding = only(lax.replace(FORECAST, f",0,2025-11-22,{row}", f",0,2025-11-29,{row}", 1))
    is_taken = derived and "quantile" in row
    assert (finding.rule, finding.severity) == ("end-date", "warning" if is_taken else "error")


def test_a_horizon_with_two_end_dates_is_a_fault_whatever_the_hubs_offset(lax):
    sundays = {"required": None, "optional": ["2025-11-09", "2025-11-16"]}
    lax.edit_tasks(lambda round, task: round.update(model_tasks=[task]))
    lax.edit_tasks(lambda _, task: task["task_ids"].update(target_end_date=sundays))
    alike = HEADER + quantiles(0, "2025-11-16") + quantiles(0, "2025-11-16", "10")
    assert "end-date" not in rules(lax.write(FORECAST, alike))
    lax.write(FORECAST, alike + quantiles(0, "2025-11-09", "30"))
    finding = only(lax.forecast, select=["end-date"])
    assert (finding.line, finding.count, finding.fix) == (12, 5, None) and "2025-11-16 in other rows" in finding.message


def test_shifted_horizons_are_not_rows_to_drop(hub):
    hub.edit_tasks(lambda _, task: task["task_ids"].update(horizon={"required": [1, 2], "optional": None}))
    finding = only(hub.write(FORECAST, HEADER + quantiles(0, "2025-11-22") + quantiles(1, "2025-11-29")))
    assert "horizons 1 and 2" in finding.help and "add 1" in finding.help and "drop" not in finding.help


@pytest.mark.parametrize(("shift", "advice"), [(1, "take 1 from each"), (-1, "add 1 to each")])
def test_horizons_that_count_from_another_start_are_one_finding(hub, shift, advice):
    frame = hub.frame()
    frame.assign(horizon=frame.horizon + shift).to_csv(hub.forecast, index=False)
    assert only(hub.forecast).help.endswith(advice)


@pytest.mark.parametrize(
    "name", ["2025-11-22-acme-arima (1).csv", "2025-11-22-acme-arma.csv", "2025-11-19-acme-arima.csv", "acme-arima.csv"]
)
def test_no_advice_is_to_write_over_another_forecast(hub, name):
    (help,) = (d.help for d in found(hub.write(f"model-output/acme-arima/{name}", CLEAN)) if d.severity == "error")
    assert "is there too" in help and "name it" not in help


@pytest.mark.parametrize("name", ["acme-ARIMA.yml", "acme-arma.yml", "acme_arima.yaml"])
def test_a_metadata_file_of_nearly_the_models_name_is_pointed_out(hub, name):
    respell(hub.metadata, hub.metadata.with_name(name))
    assert name in only(hub.forecast).help


def test_the_choices_are_those_of_the_rows_own_target_and_dropping_comes_last(hub):
    help = only(hub.write(FORECAST, CLEAN + quantiles(7, "2025-11-22"))).help
    assert help.startswith("use 0, 1 or 2;") and help.endswith("drop these rows")


def test_a_week_without_its_zero_is_no_slip_for_another_week(hub):
    cdf = {"output_type_id": {"required": ["EW202601", "EW202610", "EW202611"]}, "value": {"type": "double"}}
    hub.edit_tasks(lambda _, task: task["output_type"].update(cdf=cdf))
    weeks = {"EW20261": 0.1, "EW202610": 0.5, "EW202611": 1}
    rows = "".join(f"2025-11-22,wk inc flu hosp,0,2025-11-22,01,cdf,{week},{p}\n" for week, p in weeks.items())
    assert only(hub.write(FORECAST, CLEAN + rows)).help == 'did you mean "EW202601"?'


@pytest.mark.parametrize(("target", "is_sisters"), [("influenza admissions", False), ("wk inc covid hosp", True)])
def test_influenza_is_flu(hub, target, is_sisters):
    finding = only(hub.write(FORECAST, HEADER + quantiles(0, "2025-11-22", target=target)))
    assert ("sister hub" in finding.help) == is_sisters


def test_an_optional_target_may_be_left_out_whole(hub):
    hub.edit_tasks(lambda round, _: round["model_tasks"][1]["output_type"]["pmf"].update(is_required=True))
    assert found(hub.write(FORECAST, HEADER + quantiles(0, "2025-11-22"))) == []


def test_a_backup_is_a_second_file_once_git_has_it(hub):
    commit_all(hub.root)
    hub.write(FORECAST + ".bak", CLEAN)
    assert found(hub.forecast) == []
    commit_all(hub.root)
    hub.replace(FORECAST, ",85\n", ",84\n")
    assert "csv.bak" in only(hub.forecast).message


@pytest.mark.parametrize("model", ["ac.me-arima", "acme-arima.v2"])
def test_dots_in_a_name_are_the_cause(hub, model):
    finding = only(hub.write(f"model-output/{model}/2025-11-22-{model}.csv", CLEAN))
    assert "dots" in finding.message and f"2025-11-22-{model.replace('.', '_')}.csv" in finding.help


def test_a_second_copy_is_not_to_be_moved_over_the_first(hub):
    finding = only(hub.write("model-output/2025-11-22-acme-arima.csv", CLEAN))
    assert "already has" in words(finding) and "move it" not in finding.help
