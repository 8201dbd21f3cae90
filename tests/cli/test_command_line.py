import json
import os
import signal
import subprocess
import sys
import time

import pytest
from support import CLEAN, FORECAST, HUBLINT, run, run_json, write

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminals, FIFOs or POSIX signals")


@pytest.fixture
def spoiled(hub):
    hub.replace(FORECAST, ",01,", ",1,")
    return hub


def many_files(hub, count):
    for number in range(count):
        hub.write(f"model-output/t{number}-m/2025-11-22-t{number}-m.csv", CLEAN.replace(",01,", ",1,"))


def test_annotated_source(spoiled):
    done = run(FORECAST, cwd=spoiled.root)
    assert done.returncode == 1
    assert done.out == (
        'error[location-spelling]: location "1" has lost its leading zero (24 rows)\n'
        f"  --> {FORECAST}:2:41\n"
        "   |\n"
        " 2 | 2025-11-22,wk inc flu hosp,0,2025-11-22,1,quantile,0.025,85\n"
        '   |                                         ^ expected "01" (Alabama)\n'
        "   = also on lines 3-16, 122-130\n"
        '   = help: write "01"; read FIPS codes as text: dtype={"location": str} in pandas, colClasses in R\n'
        "   = fixable with --fix\n"
        "\n"
        "Checked 1 file: 1 error. 1 fixable with --fix.\n"
    )


def test_other_formats(spoiled):
    def output(format):
        return run("check", FORECAST, "--format", format, cwd=spoiled.root).out

    assert output("concise").startswith(f"{FORECAST}:2:41: error[location-spelling] location")
    assert output("github").startswith(f"::error title=hublint (location-spelling),file={FORECAST},line=2,col=41,")
    (record,) = json.loads(output("json"))["diagnostics"]
    assert record.items() >= {"path": FORECAST, "line": 2, "column": 41, "count": 24, "fix": "safe"}.items()
    (sarif,) = json.loads(output("sarif"))["runs"]
    assert sarif["tool"]["driver"]["rules"][0]["id"] == sarif["results"][0]["ruleId"] == "location-spelling"
    assert sarif["results"][0]["locations"][0]["physicalLocation"]["region"]["endColumn"] == 42


def test_standard_input(hub):
    code, diagnostics = run_json(
        "--stdin-filename", FORECAST, cwd=hub.root, input=CLEAN.replace(",US,", ",us,").encode()
    )
    assert (code, diagnostics[0]["rule"]) == (1, "letter-case")
    assert run("-", cwd=hub.root).returncode == 2


@pytest.mark.parametrize(
    ("settings", "flags", "code", "severities"),
    [
        ("", ["--ignore", "location-spelling"], 0, []),
        ("", ["--select", "pmf-sum,sample-*"], 0, []),
        ('ignore = ["location-*"]', [], 0, []),
        ('ignore = ["location-*"]', ["--select", "location-spelling"], 1, ["error"]),
        ('exclude = ["model-output/acme-*"]', [], 0, []),
        ('severity = { location-spelling = "warning" }', [], 0, ["warning"]),
        ('severity = { location-spelling = "warning" }', ["--strict"], 1, ["warning"]),
        ('strict = true\nseverity = { location-spelling = "warning" }', [], 1, ["warning"]),
    ],
)
@pytest.mark.parametrize("name", ["hublint.toml", "../pyproject.toml"])
def test_settings(spoiled, name, settings, flags, code, severities):
    if name != "hublint.toml":
        settings = "[tool.hublint]\n" + settings.replace("model-output", "hub/model-output")
    spoiled.write(name, settings)
    exit_code, diagnostics = run_json(*flags, cwd=spoiled.root)
    assert (exit_code, [diagnostic["severity"] for diagnostic in diagnostics]) == (code, severities)


def test_an_unreadable_file_cannot_be_selected_away(hub):
    assert run(hub.write(FORECAST, ""), "--select", "pmf-sum").returncode == 1


@pytest.mark.parametrize(
    ("settings", "arguments", "advice"),
    [
        ("", ["--ignore", "pmf-summ"], '"pmf-sum"'),
        ("", ["--profile", "wnv"], "wnv-2023"),
        ("", ["--hub", "nowhere"], "no folder"),
        ("", ["--config", "none.toml"], "no such file"),
        ("", ["absent.csv"], "no such file"),
        ("", ["chek"], "hublint check"),
        ("", ["rule", "pmf-summ"], '"pmf-sum"'),
        ("", ["--staged"], "git"),
        ("\nignor = []", ["."], 'did you mean "ignore"'),
        ('select = ["pmf-summ"]', ["."], '"pmf-sum"'),
        ('[severity]\npmf-sum = "eror"', ["."], '"error"'),
        ("strict = yes", ["."], "TOML"),
    ],
)
def test_what_cannot_be_done_exits_with_two(hub, settings, arguments, advice):
    hub.write("hublint.toml", settings)
    done = run(*arguments, cwd=hub.root)
    assert done.returncode == 2 and advice in done.out + done.err


def test_a_folder_with_no_hub_is_not_a_pass(tmp_path):
    write(tmp_path / "notes.csv", "a,b\n")
    assert run(".", cwd=tmp_path).returncode == 2


def test_a_missing_path_does_not_stop_the_others(spoiled):
    code, diagnostics = run_json("absent.csv", FORECAST, cwd=spoiled.root)
    assert (code, [d["rule"] for d in diagnostics]) == (2, ["cannot-check", "location-spelling"])


def test_many_files_keep_their_order(hub):
    many_files(hub, 60)
    paths = [f"model-output/t{number}-m/2025-11-22-t{number}-m.csv" for number in reversed(range(60))]
    _, diagnostics = run_json(*paths, "--select", "location-spelling", cwd=hub.root)
    assert [diagnostic["path"] for diagnostic in diagnostics] == paths


def test_a_finding_in_many_files_is_said_once_and_errors_come_last(hub):
    many_files(hub, 40)
    hub.replace(FORECAST, ",85\n", ",-5\n")
    hub.write("hublint.toml", 'severity = { missing-metadata = "warning" }')
    lines = run(".", "--format", "concise", cwd=hub.root).out.splitlines()
    assert [line.split()[1] for line in lines[:-1]] == [
        "warning[missing-metadata]",
        "error[value-bound]",
        "error[location-spelling]",
    ]
    assert lines[2].endswith("likewise in 39 more files") and "41 errors, 40 warnings" in lines[3]
    assert len(run_json(".", cwd=hub.root)[1]) == 81


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs /proc and two cores")
def test_workers_end_when_hublint_is_killed(hub):
    many_files(hub, 60)
    os.mkfifo(pipe := hub.forecast.with_name("2025-11-29-acme-arima.csv"))
    process = subprocess.Popen([HUBLINT, "."], cwd=hub.root, stdout=subprocess.PIPE)
    with open(pipe, "w"):  # A worker is now waiting to read.
        process.kill()
        # The output closes only when every worker has let go of it.
        assert process.communicate(timeout=30)[0] == b""


def test_workers_also_start_without_fork(hub):
    """As they must on Windows and macOS."""
    many_files(hub, 30)
    script = "import hublint.engine.batch as b, hublint.cli.main as m; b._START, b._cores = 'spawn', lambda: 2; m.run()"
    done = subprocess.run([sys.executable, "-c", script, "."], cwd=hub.root, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "") and "Checked 32 files: 60 errors" in done.stdout


def test_wildcards_that_the_shell_left(spoiled):
    assert run("model-output/*/*.csv", cwd=spoiled.root).returncode == 1


def test_pandas_is_never_imported(hub):
    frame = hub.frame().astype({"horizon": float, "location": "category", "reference_date": "datetime64[ns]"})
    frame.to_parquet(hub.forecast.with_name("2025-11-15-acme-arima.parquet"))
    hub.replace(FORECAST, ",01,", ",1,")
    commands = [
        ["--unsafe-fixes", "."],
        ["show"],
        ["template", "--model", "a-b", "--format", "parquet"],
        ["report", FORECAST],
    ]
    script = (
        "import importlib.util, sys\nfrom hublint.cli.main import main\n"
        f"assert all(main(command) in (0, 1) for command in {commands})\n"
        "assert importlib.util.find_spec('pandas') and 'pandas' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=hub.root, capture_output=True, text=True)
    assert done.returncode == 0 and "column-type" in done.stdout, done.stdout + done.stderr


def test_show(hub):
    shown = " ".join(run("show", hub.forecast).out.split())
    for fact in (
        "Saturday 2025-11-22, week 47",
        "Wednesday 2025-11-19",
        "horizon (integer)",
        "wk flu hosp trend",
        "above-population",
    ):
        assert fact in shown
    assert "Saturday 2025-11-15" in run("show", "--round", "2025-11-15", cwd=hub.root).out
    assert "stochastic_run" in run("show", "--profile", "rsv-scenarios", cwd=hub.root.parent).out


def on_a_terminal(command, cwd, **environment):
    import pty

    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"} | environment
    process = subprocess.Popen(command, cwd=cwd, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    output = b""
    try:
        while block := os.read(ours, 1 << 16):
            output += block
    except OSError:
        pass
    process.wait()
    os.close(ours)
    return output.decode()


@posix_only
def test_colour_is_for_terminals_that_want_it(spoiled):
    assert "\x1b[1;31merror" in on_a_terminal([HUBLINT, "."], spoiled.root)
    assert "\x1b" not in on_a_terminal([HUBLINT, "."], spoiled.root, NO_COLOR="1")


@posix_only
def test_a_long_run_shows_its_progress(hub):
    """The forecast is a pipe here, so that the run lasts as long as the test likes."""
    os.mkfifo(hub.root / "slow.csv")
    writer = subprocess.Popen(["sh", "-c", "exec 3>slow.csv; sleep 1"], cwd=hub.root)
    assert "Checking [" in on_a_terminal([HUBLINT, "slow.csv", FORECAST], hub.root)
    writer.wait()


def test_a_closed_pipe_is_quiet(spoiled):
    process = subprocess.Popen([HUBLINT, "."], cwd=spoiled.root, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix_only
@pytest.mark.parametrize("files", [0, 60])
def test_ctrl_c_is_quiet(hub, files):
    many_files(hub, files)
    pipe = hub.forecast.with_name("2025-11-29-acme-arima.csv")
    os.mkfifo(pipe)
    process = subprocess.Popen(
        [HUBLINT, "."],
        cwd=hub.root,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # Tests that run as a shell's background job inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(pipe, "w"):  # This returns once hublint has opened it too, and is waiting to read.
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)


def test_the_exit_code_holds_with_the_output_closed(hub):
    command = ["sh", "-c", 'exec "$0" . >&- 2>&-', HUBLINT.replace(os.sep, "/")]
    assert subprocess.run(command, cwd=hub.root).returncode == 0
    hub.forecast.write_text(CLEAN.replace(",01,", ",1,"))
    assert subprocess.run(command, cwd=hub.root).returncode == 1
