"""What `show` says of samples: how many the hub wants, and how a file pairs them."""

import json

import pytest
from support import HEADER, run, write


def shown(*arguments, cwd):
    return " ".join(run("show", *arguments, cwd=cwd).out.split())


@pytest.mark.parametrize(
    ("fewest", "most", "said"),
    [(100, None, "at least 100"), (None, 300, "at most 300"), (100, 100, "exactly 100"), (2, 5, "2 to 5")],
)
def test_the_wanted_count(hub, fewest, most, said):
    path = hub.root / "hub-config/tasks.json"
    config = json.loads(path.read_text())
    for task in config["rounds"][0]["model_tasks"]:
        if sample := task["output_type"].get("sample"):
            sample["output_type_id_params"] |= {"min_samples_per_task": fewest, "max_samples_per_task": most}
    write(path, config)
    assert f": {said} samples" in shown(cwd=hub.root)


def test_a_hubverse_file(hub):
    rows = (
        f"2025-11-22,wk inc flu hosp,{horizon},{end},{place},sample,{place}-{draw},9\n"
        for horizon, end in enumerate(["2025-11-22", "2025-11-29"])
        for place in ("01", "06")
        for draw in range(3)
    )
    write(hub.forecast, HEADER + "".join(rows))
    said = shown(hub.forecast, cwd=hub.root)
    assert '6 samples of "wk inc flu hosp", 3 for each' in said
    assert "each runs across horizon; none runs across location" in said
    write(hub.forecast, HEADER + "2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,9\n")
    assert "this file has none" in shown(hub.forecast, cwd=hub.root)


def test_a_scenario_file(tmp_path):
    header = "origin_date,scenario_id,target,horizon,location,age_group,output_type,output_type_id"
    rows = (
        f"2025-08-10,{scenario}-2025-07-29,inc hosp,{horizon},US,0-130,sample,NA,{draw % 2},{scenario_run + draw},9\n"
        for scenario, scenario_run in (("A", 0), ("B", 10))
        for horizon in (1, 2)
        for draw in range(4)
    )
    path = write(tmp_path / "2025-08-10-a-b.csv", f"{header},run_grouping,stochastic_run,value\n{''.join(rows)}")
    said = shown(path, "--profile", "flu-scenarios", cwd=tmp_path)
    assert "run_grouping: 2 groups; each runs across scenario_id and horizon" in said
    assert "8 stochastic runs; each runs across horizon; none runs across scenario_id" in said
