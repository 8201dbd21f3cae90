"""A short run is mostly imports, so it must make none that it does not need."""

import subprocess
import sys

from support import FORECAST

MAINTAINERS = ["subjects.config", "subjects.target_data", "rules.config.", "rules.target_data", "config_change"]
MAINTAINERS += ["json_file", "target_form", "narrowing"]


def imported(hub, parts, *arguments):
    """Those of `parts` that are in the name of a module after a check."""
    script = "import sys; from hublint.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, *arguments], cwd=hub.root, capture_output=True, text=True)
    assert "no problems" in done.stdout and "hublint.engine.lint" in done.stdout, done.stdout + done.stderr
    return [part for part in parts if part in done.stdout]


def test_a_teams_check_imports_none_of_the_maintainers_code(hub):
    assert imported(hub, MAINTAINERS, FORECAST, ".") == []


def test_a_forecast_needs_nothing_of_metadata_or_of_other_commands(hub):
    hub.write("hublint.toml", 'ignore = ["whole-number", "implausible-*"]')
    parts = ["subjects.metadata", "rules.metadata", "ajv", "hub_cache", "fixing", "pyarrow.parquet"]
    assert imported(hub, parts, FORECAST) == []


def test_ordinary_parquet_needs_none_of_arrows_functions(hub):
    assert imported(hub, ["pyarrow.compute"], hub.write_parquet(hub.frame())) == []
