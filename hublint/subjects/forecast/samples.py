"""How a forecast's sample rows hang together as samples."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hublint.base.derived import derived
from hublint.hub.model import SAMPLE, Samples
from hublint.subjects.forecast.forecast import Forecast
from hublint.table.arrays import Codes, Grouping, Key, Mask, count, group_by, positions


class SampleSet(NamedTuple):
    """The samples of one task, each being the rows that share an id."""

    spec: Samples
    rows: Codes
    samples: Grouping
    """Over `rows`."""
    constant: dict[str, Mask]
    """For each column that matters, the samples that have a single value in it."""
    blocks: Codes
    """The block of each of `rows`."""

    @property
    def compound(self) -> list[str]:
        """The columns that are constant within every sample."""
        return [name for name, constant in self.constant.items() if constant.all()]

    @property
    def is_regular(self) -> bool:
        allowed = self.spec.compound
        return all(
            not constant.any() or (constant.all() and (allowed is None or name in allowed))
            for name, constant in self.constant.items()
        )

    @property
    def first_rows(self) -> Codes:
        return self.rows[self.samples.first]

    def group(self, forecast: Forecast, names: list[str]) -> Grouping:
        """`rows` grouped by some columns."""
        by_block = group_by(forecast.blocks.keys(names), forecast.blocks.size)
        return group_by([Key(by_block.of[self.blocks], by_block.size)], len(self.rows))


class Tally(NamedTuple):
    """How many samples there are for each unit of a task."""

    spec: Samples
    rows: Codes
    """A row of each unit."""
    counts: NDArray[np.int64]
    spanned: list[str]
    """The columns that a unit spans."""


def count_in_words(fewest: int | None, most: int | None) -> str:
    """How many samples a hub wants, as it stands before the word "samples"."""
    if fewest and most:
        return f"exactly {most}" if fewest == most else f"{fewest} to {most}"
    return f"at least {fewest}" if fewest else f"at most {most}" if most else "any number of"


def has_sound_samples(forecast: Forecast) -> bool:
    """Whether the structure can be judged: a faulty row might belong to any sample."""
    maybe = forecast.blocks.is_sample | forecast.fit.unknown[forecast.type_column]
    sound = not (maybe & forecast.fit.invalid).any()
    return bool(forecast.round.has_free_samples and forecast.blocks.is_sample.any() and sound)


@derived
def sample_sets(forecast: Forecast) -> list[SampleSet]:
    """By the hubverse's definitions. The scenario hubs pair samples in their own way."""
    if not has_sound_samples(forecast) or _is_paired(forecast):
        return []
    found = []
    for number, task in enumerate(forecast.round.tasks):
        spec = task.outputs[SAMPLE].samples if SAMPLE in task.outputs else None
        chosen = forecast.blocks.is_sample & forecast.fit.valid & forecast.fit.tasks[:, number]
        if spec is None or not chosen.any():
            continue
        rows = positions(forecast.groups.distinct_rows(chosen))
        blocks = forecast.blocks.of[rows]
        samples = group_by([Key(forecast.groups.members.codes[rows], forecast.groups.members.size)], len(rows))
        constant = {}
        for name in forecast.round.key_columns:
            codes = forecast.blocks.cells[name].codes
            if codes[chosen].min() != codes[chosen].max():
                cells = codes[blocks]
                constant[name] = count(samples.key, cells != cells[samples.first][samples.of]) == 0
        found.append(SampleSet(spec, rows, samples, constant, blocks))
    return found


def short_samples(forecast: Forecast, found: SampleSet) -> Mask:
    """The samples that lack a combination, of the columns they span, that another sample has."""
    spanned = [name for name in found.constant if name not in found.compound]
    short: Mask = count(found.samples.key) < found.group(forecast, spanned).size
    return short


@derived
def tallies(forecast: Forecast) -> list[Tally]:
    return list(_paired_tallies(forecast) if _is_paired(forecast) else _hubverse_tallies(forecast))


def _is_paired(forecast: Forecast) -> bool:
    return forecast.round.conventions.paired_samples or bool(forecast.round.sample_columns)


def _hubverse_tallies(forecast: Forecast) -> Iterator[Tally]:
    for found in sample_sets(forecast):
        if found.is_regular and not short_samples(forecast, found).any():
            units = found.group(forecast, found.compound)
            counts = count(Key(units.of[found.samples.first], units.size))
            spanned = [name for name in found.constant if name not in found.compound]
            yield Tally(found.spec, found.rows[units.first], counts, spanned)


def _paired_tallies(forecast: Forecast) -> Iterator[Tally]:
    # Repeated ids leave too few distinct samples, which is then no separate fault.
    if has_sound_samples(forecast) and forecast.groups.originals is None:
        sizes = forecast.groups.sizes(forecast.blocks.is_sample)[forecast.groups.of]
        specs: dict[Samples, Mask] = {}
        for _, output, blocks in forecast.fit.outputs:
            if output.samples:
                specs[output.samples] = specs.get(output.samples, False) | blocks
        for spec, blocks in specs.items():
            rows = positions(forecast.blocks.first_rows(forecast.groups.key, blocks))
            yield Tally(spec, rows, sizes[forecast.blocks.of[rows]], [])
