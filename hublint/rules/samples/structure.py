"""Whether rows form whole samples, and as many as the hub wants."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hublint.base.phrases import listing, plural, quote
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.forecast.forecast import Forecast, name_cell
from hublint.subjects.forecast.samples import SampleSet, Tally, count_in_words, sample_sets, short_samples, tallies
from hublint.table.arrays import Mask, mask_of


@rule(Scope.TABLE)
def shared_sample_id(forecast: Forecast) -> Iterator[Finding]:
    """One sample id is used in two of the hub's tasks, such as for admissions and for emergency visits.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,s1,12
    2025-11-22,peak inc flu hosp,NA,NA,01,sample,s1,90
    ```
    """
    seen = np.full(forecast.groups.members.size if sample_sets(forecast) else 0, -1)
    name = forecast.round.id_column

    def message_at(owners: dict[int, int], row: int) -> Message:
        return Message(
            f"sample id {quote(forecast.cell(name, row))} is also used for {forecast.describe(owners[row])}",
            "each of the hub's tasks needs its own ids: add a prefix or an offset for one of them",
            related=(owners[row], "its use in the other task"),
        )

    for found in sample_sets(forecast):
        rows = found.first_rows
        ids = forecast.groups.members.codes[rows]
        if (again := seen[ids] >= 0).any():
            owners = dict(zip(rows[again].tolist(), seen[ids][again].tolist(), strict=True))
            yield Finding(partial(message_at, owners), mask_of(rows[again], len(forecast)), name, unit="sample")
        seen[ids] = rows


@rule(Scope.TABLE)
def sample_structure(forecast: Forecast) -> Iterator[Finding]:
    """A sample does not span what the hub wants a sample to span, or spans less than the other samples do.

    A sample is the rows that share an id. The hub's `compound_taskid_set` names the columns that may be
    constant within one; typically a sample is one location's trajectory over all horizons.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,s1,12
    2025-11-22,wk inc flu hosp,1,2025-11-29,01,sample,s2,14
    ```
    """
    for found in sample_sets(forecast):
        if found.is_regular:
            flagged, message = short_samples(forecast, found), partial(_short_message, forecast, found)
        else:
            allowed = found.spec.compound
            forbidden = [n for n, c in found.constant.items() if c.any() and allowed is not None and n not in allowed]
            name = (forbidden or [n for n, c in found.constant.items() if c.any() and not c.all()])[0]
            flagged = found.constant[name]
            if not forbidden and 2 * flagged.sum() > len(flagged):
                flagged = ~flagged
            message = partial(_span_message, forecast, found, name)
        rows = mask_of(found.first_rows[flagged], len(forecast))
        yield Finding(message, rows, forecast.round.id_column, unit="sample")


@rule(Scope.TABLE)
def sample_count(forecast: Forecast) -> Iterator[Finding]:
    """There are fewer or more samples than the hub wants.

    ```csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,sample,s1,12
    ```
    """

    def message_at(tally: Tally, row: int) -> Message:
        wanted = count_in_words(tally.spec.fewest, tally.spec.most)
        return Message(f"{_tell(forecast, tally, row)}, but the hub wants {wanted}", f"draw {wanted} samples for each")

    for tally in tallies(forecast):
        rows = mask_of(tally.rows[_out_of_range(tally)], len(forecast))
        yield Finding(partial(message_at, tally), rows, forecast.round.id_column, unit="group")


@rule(Scope.TABLE)
def uneven_samples(forecast: Forecast) -> Iterator[Finding]:
    """The number of samples is not the same throughout the file.

    ```python
    ids = [("01", "a1"), ("01", "a2"), ("06", "c1"), ("06", "c2"), ("06", "c3")]
    rows = [f"2025-11-22,wk inc flu hosp,0,2025-11-22,{place},sample,{id},12\\n" for place, id in ids]
    path.write_text(path.read_text() + "".join(rows))
    ```
    """
    found = tallies(forecast)
    if not found or any(_out_of_range(tally).any() for tally in found):
        return
    usual = int(np.bincount(np.concatenate([tally.counts for tally in found])).argmax())

    def message_at(tally: Tally, row: int) -> Message:
        return Message(f"{_tell(forecast, tally, row)}, but {usual} elsewhere", "draw the same number throughout")

    for tally in found:
        rows = mask_of(tally.rows[tally.counts != usual], len(forecast))
        yield Finding(partial(message_at, tally), rows, forecast.round.id_column, unit="group")


def _out_of_range(tally: Tally) -> Mask:
    outside: Mask = (tally.counts < (tally.spec.fewest or 0)) | (tally.counts > (tally.spec.most or np.inf))
    return outside


def _tell(forecast: Forecast, tally: Tally, row: int) -> str:
    number = int(tally.counts[tally.rows == row][0])
    verb = "is" if number == 1 else "are"
    return f"there {verb} {plural(number, 'sample')} for {forecast.describe(row, without=tally.spanned)}"


def _span_message(forecast: Forecast, found: SampleSet, name: str, row: int) -> Message:
    sample = f"sample {quote(forecast.cell(forecast.round.id_column, row))}"
    constant = found.constant[name]
    if not constant[found.first_rows == row][0]:
        return Message(f"{sample} spans more than one {name}, but most samples do not", "give it its own id in each")
    only = f"{sample} has only {name_cell(name, forecast.cell(name, row))}"
    if constant.all():
        help = f"a sample is one draw across every {name}: give its rows the same id in each"
        return Message(f"{only}, but a sample must span them all", help)
    return Message(f"{only}, but other samples span more", f"give every sample the same values of {name}")


def _short_message(forecast: Forecast, found: SampleSet, row: int) -> Message:
    spanned = [name for name in found.constant if name not in found.compound]
    combinations = found.group(forecast, spanned)
    own = combinations.of[forecast.groups.members.codes[found.rows] == forecast.groups.members.codes[row]]
    other = int(found.rows[combinations.first[~mask_of(own, combinations.size)][0]])
    lacking = ", ".join(name_cell(name, forecast.cell(name, other)) for name in spanned)
    return Message(
        f"sample {quote(forecast.cell(forecast.round.id_column, row))} lacks {lacking}, which other samples have",
        f"every sample must cover the same values of {listing(spanned)}",
        related=(other, "a sample that has it"),
    )
