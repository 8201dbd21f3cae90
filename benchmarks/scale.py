"""A full scenario submission against a plain `ParquetFile.read()`: clean, a tenth the size, and wrong in every row."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import hubs
from timing import HUBLINT, python, side_by_side

READ = "from pyarrow import parquet\nparquet.ParquetFile(sys.argv[1]).read()"
CASES = [(5, None), (26, None), (53, None), (53, "values"), (53, "ids"), (53, "duplicates"), (53, "pairing")]

if __name__ == "__main__":
    # Files are made in another process, because a child's peak memory is counted from its parent's.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as maker:
        root = Path(folder)
        hubs.scenario_hub(root)
        print("rows        wrong       read s  hublint s  ratio  read MB  hublint MB  report lines")
        for number, (locations, fault) in enumerate(CASES):
            path = maker.submit(hubs.scenario_submission, root, f"team-m{number}", locations, fault).result()
            floor, linting = side_by_side([python(READ, path), [HUBLINT, "check", str(path)]], repeats=3)
            print(
                f"{locations * 464_400:<11,} {fault or '-':<11} {floor.seconds:6.2f} {linting.seconds:10.2f} "
                f"{linting.seconds / floor.seconds:6.2f} {floor.megabytes:8.0f} {linting.megabytes:11.0f} "
                f"{len(linting.output.splitlines()):13}"
            )
