"""The hubs that are not plain hubverse, files with no checkout, and hubs described in hublint.toml."""

import gzip
import io
import shutil
import tarfile
import zipfile
from datetime import date, timedelta
from itertools import product

import pandas as pd
import pytest
from support import CLEAN, EXAMPLES, FORECAST, METADATA, found, only, rules, run, words, write

import hublint

AMOUNT = {"type": "double", "minimum": 0}


def verdicts(path, **options):
    return [(finding.rule, finding.severity) for finding in found(path, **options)]


class TestScenarioHub:
    NAME = "model-output/t-m/2025-08-10-t-m.gz.parquet"

    @pytest.fixture
    def root(self, tmp_path):
        def task(targets, output_type):
            required = {
                "origin_date": ["2025-08-10"],
                "scenario_id": ["A", "B"],
                "horizon": [1, 2, 3],
                "age_group": ["0-130"],
            }
            ids = {name: {"required": values} for name, values in required.items()}
            return {
                "task_ids": ids | {"location": {"optional": ["06", "US"]}, "target": targets},
                "output_type": output_type,
            }

        samples = {"type": "integer", "min_samples_per_task": 4, "max_samples_per_task": 6}
        samples["compound_taskid_set"] = ["origin_date", "location"]
        tasks = [
            task({"required": ["inc hosp"]}, {"sample": {"output_type_id_params": samples, "value": AMOUNT}}),
            task(
                {"optional": ["cum hosp"]}, {"quantile": {"output_type_id": {"required": [0.15, 0.5]}, "value": AMOUNT}}
            ),
        ]
        round = {"round_id": "origin_date", "round_id_from_variable": True, "model_tasks": tasks}
        write(tmp_path / "hub-config/tasks.json", {"schema_version": "/v6.0.0/", "rounds": [round]})
        write(tmp_path / "hub-config/admin.json", {"name": "Flu Scenario Modeling Hub", "file_format": ["parquet"]})
        write(tmp_path / "hub-config/validation.json", {"2025-08-10": {"n_decimal": 2}})
        write(tmp_path / "model-metadata/t-m.yaml", "team_abbr: t\nmodel_abbr: m\n")
        return tmp_path

    @pytest.fixture
    def frame(self):
        cells = list(product("AB", [1, 2, 3], ["06", "US"]))
        rows = [(*cell, "inc hosp", "sample", None, run, 1, 10.0 * run) for cell in cells for run in range(1, 6)]
        rows += [(*c, "cum hosp", "quantile", q, None, None, 30 * c[1] + q) for c in cells for q in (0.15, 0.5)]
        names = "scenario_id horizon location target output_type output_type_id run_grouping stochastic_run value"
        return pd.DataFrame(rows, columns=names.split()).assign(origin_date="2025-08-10", age_group="0-130")

    @pytest.mark.parametrize(
        ("change", "expected"),
        [
            (lambda f: f, []),
            (lambda f: f.astype({"horizon": float}).assign(output_type_id=f.output_type_id * 3 / 3 + 2e-17), []),
            (lambda f: f.assign(output_type_id=f.output_type_id.map("{:.3f}".format).replace("nan", "NA")), []),
            (lambda f: f.assign(origin_date=pd.to_datetime(f.origin_date)), [("column-type", "warning")]),
            (lambda f: f.replace({"06": "6"}), [("location-spelling", "warning")]),
            (lambda f: f.assign(value=f.value + 0.001), [("decimal-places", "warning")]),
            (
                lambda f: f[f.target == "cum hosp"].drop(columns=["run_grouping", "stochastic_run"]),
                [("partial-submission", "warning")],
            ),
            (lambda f: f.drop(columns=["run_grouping", "stochastic_run"]), [("sample-id", "error")]),
            (lambda f: f.assign(run_grouping=f.run_grouping / 2), [("sample-id", "error")]),
            (lambda f: f[f.horizon != 2], [("missing-rows", "error")]),
            (lambda f: f[~(f.run_grouping > 3)], [("sample-count", "error")]),
            (lambda f: f[(f.run_grouping != 5) | (f.location == "US")], [("uneven-samples", "warning")]),
            (lambda f: f.assign(run_grouping=f.run_grouping + 10 * f.horizon), [("sample-pairing", "error")]),
            (lambda f: f.assign(stochastic_run=f.horizon), [("incomplete-sample", "warning")]),
            (lambda f: f.assign(run_grouping=1), [("conflicting-rows", "error")]),
            (
                lambda f: f.assign(value=f.value.where(f.target == "inc hosp", f.value + 150 - 31 * f.horizon)),
                [("cumulative-falls", "error")],
            ),
            (lambda f: f.assign(value=f.value.where(f.location == "US", 0)), [("flat-series", "warning")]),
        ],
    )
    def test_verdicts(self, root, frame, change, expected):
        result = hublint.check_frame(change(frame), root / self.NAME)
        assert [(finding.rule, finding.severity) for finding in result] == expected

    @pytest.mark.parametrize("room", [4, 12, 1000])
    def test_incomplete_samples_are_found_however_many_batches_they_take(self, root, frame, monkeypatch, room):
        monkeypatch.setattr("hublint.rules.samples.pairing._LARGEST_MATRIX", room)
        renamed = (frame.location == "US") & (frame.run_grouping == 5) & (frame.horizon == 3)
        (finding,) = hublint.check_frame(frame.assign(stochastic_run=frame.stochastic_run + renamed), root / self.NAME)
        assert (finding.rule, finding.count) == ("incomplete-sample", 2)
        assert "run_grouping 5, stochastic_run 1 lacks horizon 3, for" in finding.message and "US" in finding.message

    def test_parts_form_one_table(self, root, frame):
        frame.loc[frame.index[-1], "value"] = -1
        for target, part in frame.groupby("target"):
            path = write(
                root / "model-output/t-m/2025-08-10" / target.replace(" ", "%20") / "2025-08-10-t-m0.parquet", b""
            )
            part.drop(columns=["origin_date", "target"]).to_parquet(path, index=False)
        for start in (root, path):
            finding = only(start)
            assert (finding.rule, finding.row) == ("value-bound", 24) and "cum%20hosp" in finding.path
        assert finding.fix is None and "in parts alone: raise negative values to 0" in finding.help
        path.rename(path.with_name("2025-08-10-t-m1.parquet"))
        assert "one name" in only(root).message

    def test_the_hubs_own_ensembles_are_passed_over(self, root):
        write(root / "model-output/Ensemble_LOP/2025-08-10-Ensemble_LOP.parquet", "x")
        assert found(root) == []


class TestFlu2022:
    NAME = "data-processed/t-m/2022-12-04-t-m"
    HEADER = (
        "model_projection_date,scenario_name,scenario_id,target,target_end_date,"
        "location,type,quantile,value,age_group\n"
    )
    CLEAN = HEADER + "".join(
        f"2022-12-04,{name},{id},{week} wk ahead inc death,{date(2022, 12, 3) + timedelta(7 * week)},"
        f"US,quantile,0.500,{week},0-130\n"
        for (id, name), week in product([("A", "high"), ("B", "low")], [1, 2])
    )

    @pytest.fixture
    def root(self, tmp_path):
        everything = {"required": ["all"], "optional": [None]}
        target = dict.fromkeys(("quantiles", "horizons"), everything) | {
            "type": {"required": ["quantile"], "optional": ["point"]},
            "location": {"required": ["US"]},
            "agegroup": {"required": ["0-130"], "optional": ["all"]},
            "value": [">= 0"],
        }
        config = {
            "column_names": self.HEADER.strip().split(","),
            "quantiles": {"required": [0.5]},
            "horizons": {"required": [1, 2], "optional": {}},
            "ages": {"age_min": [0, 5], "age_max": [4, 130]},
            "locations": ["US", "06"],
            "scenarios": {"1": {"name": ["high"], "id": ["A"]}, "2": {"name": ["low"], "id": ["B"]}},
            "targets": {"required": {"inc death": target}, "optional": {}},
        }
        write(tmp_path / "code/validation/round_metadata/2022-12-04_metadata.json", config)
        keys = "team_name: t\nmodel_name: m\nmodel_abbr: t-m\nmodel_contributors: t@example.org\nwebsite_url: x\n"
        write(tmp_path / "data-processed/t-m/metadata-t-m.txt", keys + "model_version: a\nmethods: x\nlicense: x\n")
        write(tmp_path / "data-processed/t-m/LICENSE.txt", "Ours")
        return tmp_path

    @pytest.mark.parametrize(
        ("old", "new", "rule"),
        [
            ("high,A", "low,A", "paired-value"),
            ("2022-12-17", "2022-12-24", "end-date"),
            (",US,", ",06,", "unknown-id"),
            ("2 wk ahead inc death,2022-12-17", "3 wk ahead inc death,2022-12-24", "unknown-id"),
            ("0-130", "0-4", "missing-rows"),
        ],
    )
    def test_errors(self, root, old, new, rule):
        write(root / f"{self.NAME}.csv", self.CLEAN.replace(old, new))
        assert verdicts(root) == [(rule, "error")]

    @pytest.mark.parametrize("ending", [".csv.gz", ".gz", ".zip"])
    def test_archives_are_read_and_fixed(self, root, ending):
        def pack(text):
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
                archive.writestr("any name", text)
            return packed.getvalue() if ending == ".zip" else gzip.compress(text.encode())

        path = write(root / f"{self.NAME}{ending}", pack(self.CLEAN.replace(",US,", ",us,")))
        assert (only(root).rule, only(root).line) == ("letter-case", 2)
        assert run("--fix", path).returncode == 0
        assert (
            zipfile.ZipFile(path).read("any name") if ending == ".zip" else gzip.decompress(path.read_bytes())
        ) == self.CLEAN.encode()

    def test_a_tar_archive_is_named(self, root):
        with tarfile.open(root / f"{self.NAME}.gz", "w:gz") as archive:
            archive.add(root / "data-processed/t-m/LICENSE.txt")
        assert "tar" in only(root).message

    def test_metadata_faults_are_only_warnings(self, root):
        assert verdicts(write(root / "data-processed/t-m/metadata-t-m.txt", "methods: a: b")) == [
            ("metadata-syntax", "warning")
        ]

    def test_sample_files_standing_alone(self, tmp_path):
        frame = hublint.template("2022-12-04", profile="flu-scenarios-2022", output_types=["sample"], locations=["US"])
        frame.assign(value=frame["sample"]).to_csv(tmp_path / "2022-12-04-t-m-sample.csv", index=False)
        assert found(tmp_path) == []


class TestProjectConfig:
    HEADER = "forecast_date,target,target_end_date,location,type,quantile,value\n"

    def lint(self, root, name, target, day, rows):
        group = {"targets": [target], "locations": ["Ohio"], "quantiles": [0.25, 0.5]}
        config = {"forecast_folder_name": "data-forecasts", "location_filepath": "places.csv", "target_groups": [group]}
        write(root / "project-config.json", config | {"hub_repository_name": name, "forecast_dates": []})
        write(root / "places.csv", "fips,location,population\n39,Ohio,1000\n")
        write(root / "data-forecasts/t-m/metadata-t-m.txt", "")
        text = self.HEADER + "".join(f"{day},{target},{row}\n" for row in rows)
        return verdicts(write(root / f"data-forecasts/t-m/{day}-t-m.csv", text))

    @pytest.mark.parametrize(
        ("day", "end", "expected"),
        [
            ("2023-01-09", "2023-01-14", []),
            ("2023-01-10", "2023-01-21", []),
            ("2023-01-10", "2023-01-14", [("end-date", "error")]),
        ],
    )
    def test_week_one_depends_on_the_weekday(self, tmp_path, day, end, expected):
        rows = [f"{end},Ohio,quantile,0.250,1", f"{end},Ohio,quantile,0.5,2"]
        assert self.lint(tmp_path, "a/b", "1 wk ahead inc case", day, rows) == expected

    @pytest.mark.parametrize(
        ("low", "high", "expected"),
        [
            ("2.000001", "2", []),
            ("NULL", "NULL", []),
            ("NULL", "2", [("value-not-number", "error")]),
            ("2.1", "2", [("quantile-order", "error")]),
            ("1", "1000", [("above-population", "error")]),
        ],
    )
    def test_values(self, tmp_path, low, high, expected):
        rows = [f"2023-12-31,Ohio,quantile,0.25,{low}", f"2023-12-31,Ohio,quantile,0.5,{high}"]
        name, target = "cdcepi/WNV-forecast-project-2023", "December WNV neuroinvasive disease cases"
        assert self.lint(tmp_path, name, target, "2023-11-30", rows) == expected

    @pytest.mark.parametrize(
        ("old", "new", "verdict", "advice"),
        [
            (
                "data_inputs",
                "institutional_affil: x\ndata_inputs",
                ("metadata-unknown-key", "error"),
                "institution_affil",
            ),
            ("false", "False", ("metadata-type", "error"), "lower case"),
            ("cc-by-4.0", "CC-BY-4.0", ("metadata-value", "error"), "cc-by-4.0"),
            ("cc-by-4.0", "gpl", ("metadata-value", "warning"), "other"),
            ("data_inputs: x\n", "", ("metadata-missing-key", "warning"), "data_inputs"),
        ],
    )
    def test_metadata(self, tmp_path, old, new, verdict, advice):
        text = (
            "team_name: T\nmodel_name: M\nmodel_abbr: t-m\nmodel_contributors: t@example.org\n"
            "website_url: example.org\nlicense: cc-by-4.0\n"
            "team_model_designation: primary\nmethods: x\nensemble_of_hub_models: false\ndata_inputs: x\n"
        )
        finding = only(write(tmp_path / "metadata-t-m.txt", text.replace(old, new)), profile="wnv-2023")
        assert (finding.rule, finding.severity) == verdict and advice in words(finding)


def test_flusights_written_rules_are_warnings(hub):
    hub.replace("hub-config/admin.json", "Example flu hub", "US CDC FluSight")
    hub.replace(FORECAST, ",112\n", ",112.5\n")
    for name in "bc":
        hub.write(f"model-metadata/acme-{name}.yml", "designated_model: yes")
    assert verdicts(hub.forecast) == [("whole-number", "warning")]
    assert verdicts(hub.root / METADATA) == [("team-models", "warning")]


def test_the_johns_hopkins_hub_is_looser_by_its_profile(hub):
    frame = hub.frame().astype({"horizon": float})
    path = hub.write_parquet(frame).rename(hub.forecast.with_name("2025-11-22-acme-arima-RETRO.parquet"))
    assert rules(path) == ["file-name", "column-type"]
    assert rules(path, profile="rsv-forecast") == []


def test_clades_sum_to_one(hub):
    for name in ("hub-config/tasks.json", FORECAST):
        hub.write(name, (hub.root / name).read_text().replace("horizon", "clade"))
    rows = [
        f"2025-11-22,wk inc flu hosp,{clade},2025-11-22,01,sample,s{n},{int(clade == n)}\n"
        for clade in (0, 1)
        for n in (0, 1, 2)
    ]
    hub.write(FORECAST, CLEAN.splitlines(True)[0].replace("horizon", "clade") + "".join(rows))
    hub.write("hub-config/validations.yml", "default:\n  validate_model_data:\n    a: {fn: clade_prop_sum_one}\n")
    finding = only(hub.forecast, select="sum-to-one")
    assert finding.severity == "error" and finding.count == 1 and "sum to 0 over clade" in finding.message


class TestStandingAlone:
    @pytest.mark.parametrize("path", sorted(EXAMPLES.glob("formats/*/*")), ids=lambda path: path.parent.name)
    def test_each_format_is_recognised_by_its_content(self, path, tmp_path):
        result = hublint.check(shutil.copy(path, tmp_path / f"my-file{path.suffix}"))
        assert result.ok and f"profile {path.parent.name} " in result.diagnostics[0].message

    def test_an_ambiguous_file_lists_the_candidates(self, tmp_path):
        header = (
            "origin_date,scenario_id,target,horizon,location,age_group,"
            "output_type,output_type_id,run_grouping,stochastic_run,value\n"
        )
        path = write(tmp_path / "a.csv", header + "2026-10-04,A-2026-09-01,inc hosp,1,US,0-130,sample,NA,1,1,5\n")
        done = run(path)
        assert done.returncode == 2 and all(
            name in done.out for name in ("flu-scenarios", "rsv-scenarios", "--profile")
        )
        assert "sample-count" in rules(path, profile="flu-scenarios")

    def test_the_documented_wnv_target_is_a_warning(self, tmp_path):
        (path,) = EXAMPLES.glob("formats/wnv-2023/*")
        text = path.read_text().replace("October WNV", "Monthly WNV")
        text += text.partition("\n")[2].replace("2023-10-31", "2023-11-30")
        finding = only(write(tmp_path / path.name, text), ignore="incomplete-grid")
        assert finding.severity == "warning" and "May WNV" in finding.help

    def test_flusight_rounds_are_saturdays(self, tmp_path):
        (path,) = EXAMPLES.glob("formats/flusight/*")
        finding = only(write(tmp_path / "2025-11-19-a-b.csv", path.read_text().replace("11-22", "11-19")))
        assert (finding.rule, finding.severity) == ("weekday", "error") and "2025-11-22" in finding.help


class TestOwnHub:
    NAME = "forecasts/acme-nb/2026-03-07-acme-nb.csv"

    @pytest.mark.parametrize(
        ("old", "new", "expected"),
        [
            ("", "", []),
            ("0.9,25\n", "0.9,25.5\n", [("whole-number", "error")]),
            ("0.9,25\n", "0.9,600\n", [("value-bound", "warning")]),
            ("0.9,9\n", "0.9,300\n", [("above-population", "error")]),
            ("0.75\n", "0.7\n", [("sum-to-one", "error")]),
            ("south", "South County", [("location-name", "error")]),
            ("1,2026-03-14", "1,2026-03-15", [("end-date", "error")]),
        ],
    )
    def test_the_worked_example(self, tmp_path, old, new, expected):
        root = shutil.copytree(EXAMPLES / "own-hub", tmp_path / "hub")
        write(root / self.NAME, (root / self.NAME).read_text().replace(old, new))
        assert verdicts(root) == expected

    def test_the_manuals_shortest_hub_takes_its_own_template(self, tmp_path):
        manual = (EXAMPLES.parent / "docs/profiles.md").read_text(encoding="utf-8")
        write(tmp_path / "hublint.toml", manual.split("Its core:\n\n```toml\n")[1].split("```")[0])
        frame = hublint.template("2026-03-07", hub=tmp_path).assign(value=range(12))
        assert len(frame) == 12 and not list(hublint.check_frame(frame, "2026-03-07-a-b.csv", hub=tmp_path))

    def test_a_maintainer_adds_a_rule_to_a_hubverse_hub(self, hub):
        check = 'rule = "above-population"\nshare = 0.00002\nwhere = { target = "wk inc *" }\nreason = "that is a lot"'
        hub.write("hublint.toml", f"[[checks]]\n{check}\n")
        assert only(hub.forecast).help == "that is a lot"

    @pytest.mark.parametrize(
        ("text", "advice"),
        [
            ('[[checks]]\nrule = "whole-numbers"', '"whole-number"'),
            ('[[checks]]\nrule = "sum-to-one"', '"column"'),
            ('[[checks]]\nrule = "sum-to-one"\ncolumn = "locaton"', '"location"'),
            ('[[checks]]\nrule = "whole-number"\nwhere = { targt = "a" }', '"target"'),
            ('[[checks]]\nrule = "value-bound"\nmaximum = "3"', "number"),
            ('profile = "flusite"', '"flusight"'),
            ("format-version = 2", "upgrade"),
        ],
    )
    def test_mistakes_in_it_are_explained(self, hub, text, advice):
        hub.write("hublint.toml", text)
        done = run(hub.forecast)
        assert done.returncode == 2 and "hublint.toml:" in done.out and advice in done.out
