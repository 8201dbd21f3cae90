"""A full scenario submission against a plain `ParquetFile.read()`: clean, a tenth the size, and wrong in every row.

python benchmarks/scale.py [OTHER_HUBLINT]
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import hubs
from timing import BUILDS, python, side_by_side

READ = "from pyarrow import parquet\nparquet.ParquetFile(sys.argv[1]).read()"
CASES = [(5, None), (53, None), (53, "values"), (53, "ids"), (53, "duplicates"), (53, "pairing")]

if __name__ == "__main__":
    # Files are made in another process, because a child's peak memory is counted from its parent's.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as maker:
        root = Path(folder)
        hubs.scenario_hub(root)
        hubs.make_fork(root)
        print("rows        wrong       build        read s  hublint s  ratio  read MB  hublint MB  report lines")
        for number, (locations, fault) in enumerate(CASES):
            path = maker.submit(hubs.scenario_submission, root, f"team{number}-m", locations, fault).result()
            checks = ([program, "check", str(path)] for program in BUILDS.values())
            floor, *costs = side_by_side([python(READ, path), *checks], repeats=3)
            for build, cost in zip(BUILDS, costs, strict=True):
                print(
                    f"{locations * 464_400:<11,} {fault or '-':<11} {build:<12} {floor.seconds:6.2f} "
                    f"{cost.seconds:10.2f} {cost.seconds / floor.seconds:6.2f} {floor.megabytes:8.0f} "
                    f"{cost.megabytes:11.0f} {len(cost.output.splitlines()):13}"
                )
