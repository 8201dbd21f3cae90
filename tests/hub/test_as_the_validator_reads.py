"""A hub's config and workflow are read as its own validator reads them, and a hub is known by them."""

import json

import pytest
from support import FORECAST, NEW, NEXT_WEEK, commit_all, found, git, only, rules, run, run_json, words

import hublint

TASKS, ADMIN, VALIDATIONS = (f"hub-config/{name}" for name in ("tasks.json", "admin.json", "validations.yml"))
WORKFLOW = ".github/workflows/validate-submission.yml"
POPULATION = "{validate_model_data: {popn: {fn: opt_check_tbl_counts_lt_popn, pkg: hubValidations}}}"


def overflow(hub):
    return hub.replace(FORECAST, "01,quantile,0.975,", "01,quantile,0.975,99000", 1)


def unchecked(hub):
    return " ".join(d.message for d in hublint.check(hub.forecast) if d.rule == "not-checked")


def test_comments_in_json_are_passed_over_but_not_within_text(hub):
    hub.replace(TASKS, "{", '// a "quote\n/* two\nlines */ {', 1)
    hub.replace(ADMIN, "Example flu hub", "Example // flu /* hub")
    assert found(hub.root) == []
    hub.replace(TASKS, '"rounds"', "rounds")
    broken = (hub.root / TASKS).read_text().partition("rounds")[0].count("\n") + 1
    assert run_json(hub.forecast)[1][0]["line"] == broken


def test_an_empty_string_is_the_missing_id(hub):
    mean = {"output_type_id": {"required": None, "optional": [""]}, "value": {"type": "double"}}
    hub.edit_tasks(lambda _, task: task["output_type"].update(mean=mean))
    hub.write(FORECAST, hub.forecast.read_text() + "2025-11-22,wk inc flu hosp,0,2025-11-22,01,mean,NA,112\n")
    assert found(hub.forecast) == []


def test_a_key_with_no_value_is_an_absent_key(hub):
    def add_nulls(round, task):
        round["submissions_due"] = {"relative_to": None, "start": "2025-01-01", "end": "2026-01-01"}
        task["output_type"]["quantile"]["output_type_id_params"] = task["output_type"]["mean"] = None

    hub.edit_tasks(add_nulls)
    arguments = "args: {popn_col: ~, targets: !expr list(target = 'wk inc flu hosp')}"
    hub.write(VALIDATIONS, "default: " + POPULATION.replace("pkg: hubValidations", arguments))
    assert found(hub.forecast) == []
    assert "above-population" in rules(overflow(hub))


def test_metadata_is_checked_before_the_first_round(hub):
    hub.write(TASKS, {"schema_version": "x/v6.0.0/tasks-schema.json", "rounds": []})
    assert run_json(hub.metadata) == (0, [])
    code, (failure,) = run_json(hub.forecast)
    assert code == 2 and "no rounds" in failure["message"]
    for command in (["show"], ["template", "--model", "acme-arima"]):
        assert "no rounds" in run(*command, cwd=hub.root).err
    commit_all(hub.root)
    assert "lists none yet" in run("status", cwd=hub.root).out


def test_a_config_of_another_kind_is_unsupported(hub):
    hub.write(TASKS, {"targets": ["cases"]})
    code, (failure,) = run_json(hub.forecast)
    assert code == 2 and "supports" in failure["message"]


@pytest.mark.parametrize("inherits", ["strict", "[lax, between]"])
def test_a_round_has_the_checks_that_it_inherits(hub, inherits):
    entries = f"default: {{}}\nlax: {{inherits: lax}}\nstrict: {POPULATION}\nbetween: {{inherits: strict}}\n"
    hub.write(VALIDATIONS, entries)
    overflow(hub)
    assert "above-population" not in rules(hub.forecast)
    hub.write(VALIDATIONS, f"{entries}2025-11-22: {{inherits: {inherits}}}\n")
    assert "above-population" in rules(hub.forecast)


def test_other_stages_say_nothing_of_forecasts(hub):
    hub.write(VALIDATIONS, "default: " + POPULATION.replace("validate_model_data", "validate_target_data"))
    overflow(hub)
    assert "above-population" not in rules(hub.forecast) and not unchecked(hub)


@pytest.mark.parametrize("origin", ["source: src/own.R", "pkg: ourChecks"])
def test_a_function_of_the_hubs_own_is_named_and_not_imitated(hub, origin):
    hub.write(VALIDATIONS, "default: " + POPULATION.replace("pkg: hubValidations", origin))
    overflow(hub)
    assert "above-population" not in rules(hub.forecast) and "opt_check_tbl_counts_lt_popn" in unchecked(hub)


def test_the_workflow_may_name_scripts_and_another_file_of_checks(hub):
    (hub.root / VALIDATIONS).rename(hub.root / "checks.yml")
    steps = "python ./ci/check_trend.py\n# Rscript ci/check_old.R\nRscript ci/plot.R\n"
    hub.write(WORKFLOW, f'on: pull_request\n{steps}validate_pr(validations_cfg_path = "checks.yml")')
    overflow(hub)
    assert "above-population" in rules(hub.forecast)
    assert unchecked(hub) == "the hub also checks ci/check_trend.py, which hublint cannot run"


def test_the_window_is_counted_from_the_column_that_the_config_names(hub):
    def add_due_date(round, _):
        round["submissions_due"]["relative_to"] = "due_date"
        for task in round["model_tasks"]:
            task["task_ids"]["due_date"] = {"required": None, "optional": ["2025-12-06", "2025-12-13"]}

    hub.edit_tasks(add_due_date)
    commit_all(hub.root)
    git(hub.root, "checkout", "-b", "week")
    hub.write(NEW, "due_date," + NEXT_WEEK.replace("\n2025", "\n2025-12-13,2025"))
    commit_all(hub.root)
    verdicts = [run_json("--since", "main", "--now", now, cwd=hub.root)[0] for now in ("2025-11-26", "2025-12-09")]
    assert verdicts == [1, 0]


@pytest.mark.parametrize(
    ("workflow", "paired"), [("Rscript src/validation.R", True), ("hubValidations::validate_pr()", False)]
)
def test_a_scenario_hub_is_known_by_its_config_unless_it_runs_the_hubverse_validator(hub, workflow, paired):
    samples = {"type": "integer", "min_samples_per_task": 1, "max_samples_per_task": 3}
    task = {
        "task_ids": {"scenario_id": {"required": ["A-2025-10-01"]}, "horizon": {"required": [1]}},
        "output_type": {"sample": {"output_type_id_params": samples, "value": {"type": "double"}}},
    }
    hub.edit_tasks(lambda round, _: round.update(model_tasks=[task], round_id="2025-11-22"))
    hub.edit_tasks(lambda round, _: round.update(round_id_from_variable=False))
    (hub.root / VALIDATIONS).unlink()
    hub.write(WORKFLOW, f"on: pull_request\n{workflow}")
    header = "scenario_id,horizon,output_type,output_type_id,run_grouping,stochastic_run,value"
    hub.write(FORECAST, f"{header}\nA-2025-10-01,1,sample,NA,1,1,5\n")
    assert ("extra-column" not in rules(hub.forecast)) == paired


@pytest.mark.parametrize("name", ["European Syndromic Indicators Forecasting Hub", "A sister hub"])
def test_respicast_counts_end_dates_from_ten_days_before(hub, name):
    config = (hub.root / TASKS).read_text().replace("reference_date", "origin_date")
    hub.write(TASKS, config)
    hub.write(ADMIN, json.loads((hub.root / ADMIN).read_text()) | {"name": name})
    hub.write(WORKFLOW, "on: pull_request_target\npython ./tools/code/check_date_and_horizons.py")
    (hub.root / VALIDATIONS).unlink()
    hub.edit_tasks(lambda _, task: task["task_ids"]["target_end_date"]["optional"].append("2025-11-19"))
    header = "origin_date,target,horizon,target_end_date,location,output_type,output_type_id,value\n"
    rows = "".join(
        f"2025-11-22,wk inc flu hosp,1,END,01,quantile,{q},{100 + q}\n" for q in (0.025, 0.25, 0.5, 0.75, 0.975)
    )
    assert found(hub.write(FORECAST, header + rows.replace("END", "2025-11-19"))) == [] and not unchecked(hub)
    finding = only(hub.write(FORECAST, header + rows.replace("END", "2025-11-29")))
    assert (finding.rule, finding.severity) == ("end-date", "error") and "2025-11-19" in words(finding)


def test_the_hubs_own_files_are_no_submissions(hub):
    for name in ("model-output/Readme.md", "model-output/LICENSE", "model-metadata/template.yml"):
        hub.write(name, "How to submit")
    for folder in ("examples", "model-output/archive/team-model"):
        hub.write(f"{folder}/2025-11-29-team-model.csv", NEXT_WEEK)
    hub.write("archive_2024/model-metadata/oak-old.yml", hub.metadata.read_text())
    assert found(hub.root) == []
    hub.write("forecasts/2025-11-29-acme-arima.csv", NEXT_WEEK)
    assert rules(hub.root) == ["file-location"]


def test_a_team_s_readme_and_its_forecast_among_the_examples_are_still_errors(fork):
    fork.write("model-metadata/Readme.md", "Our model")
    fork.write("examples/2025-11-29-acme-arima.csv", NEXT_WEEK)
    git(fork.root, "add", "-A")
    errors = [d["rule"] for d in run_json("--staged", cwd=fork.root)[1] if d["severity"] == "error"]
    assert sorted(errors) == ["file-location", "metadata-location"]
