"""What the words in a name say: of a target's unit, of which target a file or column holds, of who is counted."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from hublint.base.derived import derived
from hublint.hub.model import HORIZON, SAMPLE, TARGET, Round, step_base
from hublint.table.column import Cell

Unit = Literal["count", "proportion", "percentage", "rate", "unknown"]

_UNITS: dict[Unit, str] = {
    "percentage": r"percent|pct|%",
    "proportion": r"\bprop|fraction|share|probab",
    "rate": r"\bper\b|rate|/|100 ?k",
    "count": r"count|number|cases|admission|death|hospitali|people|individuals|visits",
}
_SYNONYMS = {
    "covid": r"covid|sarscov|sars$",
    "flu": r"(in)?flu(enza)?$",
    "hosp": r"hosp|admission",
    "death": r"death|mortality",
    "case": r"cases?$",
    "share": r"prop|pct|percent|fraction",
    "rate": r"rates?$",
    "cum": r"cum",
}
_EXCLUSIVE = ({"covid", "flu", "rsv", "ili", "ari", "sari"}, {"hosp", "death", "case", "icu", "ed", "inf"})
_SAY_NOTHING = {"wk", "week", "weekly", "day", "daily", "inc", "incident", "incidence", "target", "data", "value"}
_EVERYONE = r"(?i)all([ _-]?\w+)?|overall|total|0+ ?(\+|-(9\d|1\d\d))"
_AMOUNTS = {"quantile", SAMPLE, "mean", "median", "point"}


@derived
def unit_of(round: Round, target: Cell) -> Unit:
    """By the config's words for it, or else by the target's name."""
    stated = (one.units for task in round.tasks for one in task.targets if target in (step_base(one.name), None))
    if unit := _unit_in(next(stated, "")):
        return unit
    return _unit_in(target or "") or "unknown"


@derived
def series_targets(round: Round) -> list[Cell]:
    """The targets that are an amount at each step in time, without their "3 wk ahead". None stands for no column."""
    tasks = [task for task in round.tasks if not _AMOUNTS.isdisjoint(task.outputs)]
    tasks = [task for task in tasks if HORIZON not in round.task_columns or not task.domain(HORIZON).is_missing_only]
    names = (step_base(name) for task in tasks for name in task.domain(TARGET).listed)
    return [name for name in dict.fromkeys(names) if "peak" not in (name or "")]


def target_named(label: str, round: Round, targets: Sequence[Cell]) -> list[Cell]:
    """The one target that fits a file's or a column's name best, in a list. It is empty if that is not plain."""
    own, scores = _words(label), {}
    for target in targets:
        theirs, unit = _words(target or ""), unit_of(round, target)
        theirs |= {"share"} if unit in ("proportion", "percentage") else {"rate"} if unit == "rate" else set()
        is_other = any(own & group and theirs & group and not own & theirs & group for group in _EXCLUSIVE)
        if not (is_other or own & {"share", "rate"} - theirs or ("cum" in own) != ("cum" in theirs)):
            scores[target] = len(own & theirs)
    best = [target for target, score in scores.items() if score == max(scores.values())]
    return best if len(best) == 1 and (scores[best[0]] or len(targets) == 1) else []


def names_a_disease(label: str) -> bool:
    return bool(_words(label) & _EXCLUSIVE[0])


def is_everyone(cell: Cell) -> bool:
    """Whether an age group, or another part of a population, is the whole of it."""
    return cell is None or bool(re.fullmatch(_EVERYONE, cell))


def _unit_in(text: str) -> Unit | None:
    return next((unit for unit, pattern in _UNITS.items() if re.search(pattern, text.lower())), None)


def _words(label: str) -> set[str]:
    words = re.findall(r"[a-z]+", label.lower())
    meant = (next((name for name, pattern in _SYNONYMS.items() if re.match(pattern, word)), word) for word in words)
    return set(meant) - _SAY_NOTHING
