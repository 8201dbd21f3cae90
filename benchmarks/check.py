"""`hublint check` against a process that only reads: one weekly file, and a hub of 2,000."""

import tempfile
from pathlib import Path

import hubs
from timing import HUBLINT, python, side_by_side

READ_ONE = "from pyarrow import csv\ncsv.read_csv(sys.argv[1])"
READ_ALL = "import glob\nfrom pyarrow import csv\nfor path in glob.glob(sys.argv[1] + '/*/*.csv'): csv.read_csv(path)"


def compare(title, reading, path, repeats):
    floor, linting = side_by_side([python(reading, path), [HUBLINT, "check", str(path)]], repeats)
    ratio = linting.seconds / floor.seconds
    print(f"{title}: reading {floor.seconds:.3f} s, hublint {linting.seconds:.3f} s, ratio {ratio:.2f}")
    print("   ", linting.output.splitlines()[-1])


with tempfile.TemporaryDirectory() as folder:
    root = Path(folder)
    hubs.weekly_hub(root)
    paths = [hubs.weekly_forecast(root, f"team{n}-model", day) for n in range(50) for day in hubs.ROUNDS[-40:]]
    compare("One file of 4,876 rows", READ_ONE, paths[-1], repeats=30)
    compare("A hub of 2,000 such files", READ_ALL, root / "model-output", repeats=3)
