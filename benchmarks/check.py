"""hublint in a git clone, against a process that only reads the same files.

    python benchmarks/check.py [OTHER_HUBLINT]

OTHER_HUBLINT is another build's program, to be timed in the same run.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import hubs
from timing import BUILDS, HUBLINT, python, side_by_side

READ_ONE = "from pyarrow import csv\ncsv.read_csv(sys.argv[1])"
READ_ALL = "import glob\nfrom pyarrow import csv\nfor path in glob.glob(sys.argv[1]): csv.read_csv(path)"


def compare(title, reading, commands, repeats):
    floor, *costs = side_by_side([reading, *commands.values()], repeats)
    print(f"{title}: reading {floor.seconds:.3f} s")
    for name, cost in zip(commands, costs, strict=True):
        said = cost.output.strip().rpartition("\n")[2][-50:]
        print(f"    {name:<28} {cost.seconds:7.3f} s  ratio {cost.seconds / floor.seconds:.2f}  {said}")


def checks(*arguments):
    return {name: [program, "check", *map(str, arguments)] for name, program in BUILDS.items()}


with tempfile.TemporaryDirectory() as folder:
    os.chdir(root := Path(folder))
    hubs.weekly_hub(root)
    for number in range(50):
        for day in hubs.ROUNDS[-41:-1]:
            hubs.weekly_forecast(root, f"team{number:02}-model", day)
    hubs.make_fork(root)
    for title, teams in (("200 merged files", "team0[0-4]-*"), ("2,000 merged files", "*")):
        folders = sorted(root.glob(f"model-output/{teams}"))
        commands = checks(*folders) | {"with plausibility": [HUBLINT, "check", "--select=*", *folders]}
        compare(title, python(READ_ALL, f"model-output/{teams}/*.csv"), commands, repeats=3)

    new = hubs.weekly_forecast(root, "team00-model", hubs.ROUNDS[-1])
    subprocess.run(["git", "add", new], check=True)
    commands = checks(new) | {"status": [HUBLINT, "status"], "hook": [HUBLINT, "hook"]}
    compare("One new file of 4,876 rows", python(READ_ONE, new), commands, repeats=30)
