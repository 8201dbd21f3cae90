"""A template holds what the hub requires, and says what it leaves out."""

import pytest
from support import rules, run, write

import hublint

QUANTILE = {"quantile": {"output_type_id": {"required": [0.5]}, "is_required": True, "value": {"type": "double"}}}
CDF = {"cdf": {"output_type_id": {"required": [3]}, "is_required": True, "value": {"type": "double"}}}
MEAN = {"mean": {"output_type_id": {"required": None}, "is_required": False, "value": {"type": "double"}}}
ROUND = "2026-02-07"


def task(outputs=QUANTILE, **ids):
    """A list is optional values, and a tuple required ones."""
    domains = {name: {"required" if isinstance(v, tuple) else "optional": list(v)} for name, v in ids.items()}
    return {"task_ids": domains, "output_type": outputs}


def make_hub(root, *tasks, by_variable=True):
    if by_variable:
        for one in tasks:
            one["task_ids"]["reference_date"] = {"optional": [ROUND]}
    round = {"round_id": "reference_date" if by_variable else ROUND, "round_id_from_variable": by_variable}
    write(root / "hub-config/tasks.json", {"schema_version": "/v5.0.0/", "rounds": [round | {"model_tasks": tasks}]})
    write(root / "hub-config/admin.json", {"file_format": ["csv"]})
    return root


def template(root, *arguments):
    """Its rows and what was said of it, once it is known to be valid when filled in."""
    done = run("template", "--model", "a-b", "--round", ROUND, "-o", "-", *arguments, cwd=root)
    assert done.returncode == 0, done.err
    filled = write(root / f"model-output/a-b/{ROUND}-a-b.csv", done.out.replace(",\n", ",1\n"))
    assert {rule for rule in rules(filled) if "metadata" not in rule} <= {"partial-submission"}
    return done.out, done.err


def test_a_required_type_of_an_optional_target_is_there(tmp_path):
    make_hub(tmp_path, task(target=("cases",)), task(CDF, target=["onset"]))
    rows, said = template(tmp_path)
    assert ",quantile," in rows and ",cdf," in rows and not said
    rows, said = template(tmp_path, "--target", "cases")
    assert ",cdf," not in rows and "the cdf rows of onset: the hub asks for them" in said


def test_an_optional_type_comes_with_the_required_one(tmp_path):
    rows, _ = template(make_hub(tmp_path, task(QUANTILE | MEAN, place=["x"])), "--output-type", "mean")
    assert ",quantile," in rows and ",mean," in rows


def test_what_is_optional_is_named_unless_the_user_chose(tmp_path):
    one = task(QUANTILE | MEAN, target=["cases"], horizon=(1,))
    one["task_ids"]["horizon"]["optional"] = [2, 3]
    make_hub(tmp_path, one, task(MEAN, target=["onset"], horizon=[1]))
    _, said = template(tmp_path)
    assert "horizon 2 and 3: optional" in said and "output_type mean" in said and "target onset" in said
    assert "horizon" not in template(tmp_path, "--id", "horizon=2")[1]


@pytest.mark.parametrize("ends", [[ROUND], [ROUND, "2026-02-14"]])
def test_horizons_past_the_listed_end_dates_are_named(tmp_path, caplog, ends):
    rows, said = template(make_hub(tmp_path, task(horizon=[0, 2, 3], target_end_date=ends)))
    assert rows.count("\n") == 2
    assert "horizon 2 and 3: the hub lists no target_end_date to match (2026-02-21 and 2026-02-28)" in said
    hublint.template(ROUND, hub=tmp_path)
    assert "horizon 2 and 3" in caplog.text


def test_a_fixed_origin_is_no_end_date(tmp_path):
    rows, said = template(make_hub(tmp_path, task(origin_date=("2021-03-06",), horizon=(1, 2)), by_variable=False))
    assert rows.count("2021-03-06") == 2 and not said


def test_end_dates_count_from_each_origin_of_a_retrospective_round(tmp_path):
    origins, ends = ["2021-03-06", "2021-03-13"], ["2021-03-13", "2021-03-20"]
    make_hub(tmp_path, task(origin_date=origins, horizon=[1], target_end_date=ends), by_variable=False)
    rows, _ = template(tmp_path)
    assert [row.split(",")[:3:2] for row in rows.splitlines()[1:]] == list(map(list, zip(origins, ends, strict=True)))


def test_a_task_without_horizons_keeps_its_dates(tmp_path):
    weekly = task(target=["cases"], horizon=[0], target_end_date=[ROUND])
    rows, _ = template(make_hub(tmp_path, weekly, task(target=["total"], target_end_date=["2026-05-30"])))
    assert "total,NA,2026-05-30" in rows
