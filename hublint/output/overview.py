"""What a hub asks of one round, in a page of text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from hublint.base import dates
from hublint.base.paths import slashed
from hublint.base.phrases import amount, listing, plain, plural, printable, quote
from hublint.hub.hub import Hub
from hublint.hub.model import TARGET, Check, Domain, Output, Round, Task
from hublint.hub.observations.histories import STALE_DAYS, observed_before
from hublint.hub.observations.labels import series_targets
from hublint.hub.schedule import period_of
from hublint.subjects.forecast.pairing import Pairing, Reach
from hublint.subjects.forecast.samples import count_in_words

_LABEL_WIDTH = 12
_ID_NOUNS = {"run_grouping": "group", "stochastic_run": "stochastic run"}


def overview(hub: Hub, forms: list[Round], settings: Path | None, address: str | None = None) -> str:
    first = forms[0]
    profile = hub.profile_for(first.id)
    rounds = f"one of {len(hub.round_ids)}" if first.id in hub.round_ids else "not listed by the hub"
    window = (
        first.window
        and f"{dates.describe(first.window.first)}, to the end of {dates.describe(first.window.last)} ({hub.timezone})"
    )
    where = f"in {slashed(hub.root)}" if hub.has_checkout else "by its written instructions"
    where = f"at {address}" if address else where
    if window and (period := period_of(hub, first.id)) and period.deadline < period.closes:
        window += f"; the hub's instructions say until {dates.describe_moment(period.deadline)}"
    lines = [
        *_field("Hub", f"{hub.name}, {where}"),
        *_field("Profile", profile.name or "none"),
        *_field("Settings", slashed(settings or "none")),
        *_field("Round", f"{dates.describe(first.date) if first.date else first.id}; {rounds}"),
        *_field("Window", window or "not checked"),
        *_field("Metadata", hub.layout.metadata_paths("<team>-<model>")[0]),
    ]
    for form in forms:
        name = f"{hub.layout.output_folder}/<team>-<model>/{form.id}-<team>-<model>{form.suffix}"
        types = form.written_types
        lines += [
            "",
            *_field("File", f"{name}.{listing(form.formats, 'or')}".replace(", ", ", .").replace(" or ", " or .")),
        ]
        lines += _field("Columns", ", ".join(f"{column} ({types.get(column, 'text')})" for column in form.columns))
        for task in form.tasks:
            lines += ["", *_task(form, task)]
    lines.append("")
    checks = [*first.checks, *hub.metadata_checks]
    for number, check in enumerate(dict.fromkeys(map(_check, checks))):
        lines += _field("" if number else "Also checks", check)
    unchecked = [*first.unchecked, *hub.metadata_unchecked]
    lines += _field("Cannot run", "; ".join([*unchecked, *profile.document.get("unchecked", ())]) or "nothing")
    for number, said in enumerate(_observations(hub, first)):
        lines += _field("" if number else "Observed", said)
    return "\n".join(lines)


def _observations(hub: Hub, round: Round) -> Iterator[str]:
    observations = observed_before(hub, round)
    for target, observed in observations.by_target.items():
        source = observed.source.relative_to(hub.root).as_posix()
        caveat = "; it may have been revised since the round" * observed.may_be_revised
        if round.date and (round.date - observed.last_day).days > STALE_DAYS:
            caveat = "; that is too old to compare forecasts with"
        yield f"{quote(target) if target else 'the target'} from {source}, until {observed.last_day}{caveat}"
    lacking = [quote(target) for target in series_targets(round) if target not in observations.by_target]
    if lacking or not observations.by_target:
        yield f"nothing of {listing(lacking, 'or')}" if observations.by_target else "nothing was read"
        yield from observations.passed_over


def samples_held(pairings: Sequence[Pairing]) -> str:
    """What one file holds, to follow the overview."""
    lines = []
    for found in pairings:
        each = f"{found.most:,}" if found.fewest == found.most else f"{found.fewest:,} to {found.most:,}"
        targets = f" of {listing(map(quote, found.targets))}" if found.targets else ""
        held = f"this file has {plural(found.samples.ids, 'sample')}{targets}, {each} for each predicted value"
        lines += _field("Samples", held) + _field("", _reach(found.samples))
        for column, reach in found.columns.items():
            lines += _field("", f"{column}: {plural(reach.ids, _ID_NOUNS.get(column, 'id'))}; {_reach(reach)}")
    return "\n".join(lines or _field("Samples", "this file has none"))


def _reach(reach: Reach) -> str:
    clauses = (
        ("each runs across", reach.always, "and"),
        ("only some run across", reach.sometimes, "and"),
        ("none runs across", reach.never, "or"),
    )
    said = [f"{words} {listing(names, joiner, len(names))}" for words, names, joiner in clauses if names]
    return "; ".join(said) or "no task id varies, so nothing is paired"


def _field(label: str, text: str) -> list[str]:
    start, rest = f"{label:<{_LABEL_WIDTH}} ", " " * (_LABEL_WIDTH + 3)
    return textwrap.wrap(
        printable(text),
        110,
        initial_indent=start,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _task(form: Round, task: Task) -> Iterator[str]:
    names = _values(task.domain(TARGET)) if TARGET in task.ids else listing(t.name for t in task.targets)
    yield from _field("Target", names or "not named")
    if about := next((target for target in task.targets if target.description), None):
        yield from _field("", about.description + (f" [{about.units}]" if about.units else ""))
    for column in form.task_columns:
        if column not in (TARGET, form.column):
            domain = task.domain(column)
            follows = any(check.column == column for check in form.relations) and not domain.is_missing_only
            yield from _field("", f"{column}: {'follows from the other columns' if follows else _values(domain)}")
    for name, output in task.outputs.items():
        yield from _field("", f"{name} ({'required' if output.required else 'optional'}): {_output(form, output)}")


def _values(domain: Domain) -> str:
    def some(cells: list[str]) -> str:
        return ", ".join(cells) if len(cells) <= 8 else f"{', '.join(cells[:3])} ... {cells[-1]} ({len(cells)})"

    optional = [plain(cell) for cell in domain.listed if cell not in domain.required]
    if domain.pattern:
        optional.append("any date" if domain.takes_any_date else f"any of the form {domain.pattern}")
    if not domain.required:
        return some(optional)
    required = some(list(map(plain, domain.required)))
    required = f"all of {required}" if domain.required[1:] else f"{required} (required)"
    return required + (f"; optionally {some(optional)}" if optional else "")


def _output(form: Round, output: Output) -> str:
    parts = [] if output.ids.is_missing_only else [_values(output.ids)]
    if spec := output.samples:
        noun = "sample" if (spec.most or spec.fewest) == 1 else "samples"
        spanned = [column for column in form.key_columns if spec.compound is not None and column not in spec.compound]
        across = f", each across {listing(spanned)}" if spanned else ""
        parts = [f"{count_in_words(spec.fewest, spec.most)} {noun}{across}"]
    bounds = [f"{word} {amount(b)}" for word, b in (("from", output.minimum), ("to", output.maximum)) if b is not None]
    return "; ".join([*parts, " ".join(["whole values" if output.whole else "values", *bounds])])


def _check(check: Check) -> str:
    where = " or ".join(", ".join(f"{c} {listing(v, 'or')}" for c, v in one.items()) for one in check.where)
    limit = listing(amount(bound) for bound in (check.minimum, check.maximum) if bound is not None)
    details = [
        detail for detail in (check.column or listing(check.columns), limit, where and f"where {where}") if detail
    ]
    return (
        check.rule
        + (f" ({'; '.join(details)})" if details else "")
        + (f", as a {check.severity}" if check.severity == "warning" else "")
    )
