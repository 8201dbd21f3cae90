"""How often the plausibility rules catch planted mistakes, and how often they speak of merged files.

    python benchmarks/plausibility.py HUB...

Each HUB is a checkout with target data. Nothing in it is changed: altered tables are linted in memory.
"""

import sys
from pathlib import Path

import pandas as pd

import hublint

RULES = ["implausible-scale", "mixed-up-locations"]


def times_100(frame, _populations):
    return frame.assign(value=frame.value.where(~is_amount(frame), frame.value * 100))


def rates_for_counts(frame, populations):
    counts = is_amount(frame) & frame.target.str.endswith("hosp")
    rates = frame.value / frame.location.map(populations) * 100_000
    return frame.assign(value=frame.value.where(~counts, rates))


def shifted_by_one(frame, _populations):
    locations = sorted(frame.location.unique())
    following = dict(zip(locations, locations[1:] + locations[:1], strict=True))
    return frame.assign(location=frame.location.map(following))


def is_amount(frame):
    return frame.output_type.isin(["quantile", "sample", "mean", "median"])


def read(path):
    if path.suffix == ".parquet":
        return pd.read_parquet(path)
    return pd.read_csv(path, dtype=str).astype({"value": float})


def is_flagged(frame, path):
    return bool(hublint.check_frame(frame, path, select=RULES).diagnostics)


def measure(hub):
    places = pd.read_csv(hub / "auxiliary-data" / "locations.csv", dtype={"location": str})
    populations = places.set_index("location").population
    frames = {path: read(path) for path in sorted(hub.glob("model-output/*/20*"))}
    alarms = [path.name for path, frame in frames.items() if is_flagged(frame, path)]
    print(f"{hub.name}: {share(len(alarms), len(frames))} merged files get a warning", *alarms, sep="\n    ")
    for plant in (times_100, rates_for_counts, shifted_by_one):
        # A file of categories alone has nothing to compare, and one location cannot be shifted.
        planted = {path: plant(frame, populations) for path, frame in frames.items() if is_amount(frame).any()}
        planted = {path: frame for path, frame in planted.items() if not frame.equals(frames[path])}
        missed = [path.name for path, frame in planted.items() if not is_flagged(frame, path)]
        print(f"  {plant.__name__}: caught in {share(len(planted) - len(missed), len(planted))}", *missed, sep="\n    ")


def share(part, whole):
    return f"{part} of {whole} ({part / whole:.1%})"


if __name__ == "__main__":
    for argument in sys.argv[1:] or sys.exit(__doc__):
        measure(Path(argument))
