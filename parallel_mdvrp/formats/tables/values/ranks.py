"""Priorities, as numbers or as words such as P1 and High."""

import re

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import answer
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import quoted

_WORDS = (
    "lowest verylow",
    "low niedrig basse baja laag",
    "normal medium standard routine regular mittel moyenne media",
    "high important hoch haute alta hoog",
    "urgent veryhigh highest dringend urgente",
    "critical emergency kritisch notfall",
)
_LEVELS = {word: level for level, line in enumerate(_WORDS) for word in line.split()}
_STEP, _HEAVIEST = 10, 10_000
"""A level outweighs all stops below it, as far as these leave digits for the cost."""


def _level(text: str) -> float | None:
    """The higher, the more urgent."""
    if ranked := re.match(r"(?:p|prio|priority) ?(\d)\b|(\d) ?[-:]? ?[^\W\d]{3}", tidy(text)):
        return -int(ranked[1] or ranked[2])
    if re.fullmatch("[a-e]", word := key(text).removesuffix("priority")):
        return -ord(word)
    return 3 if answer(text) and not text.isdecimal() else _LEVELS.get(word)


def holds_levels(column: Column) -> bool:
    return column.mostly(lambda text: _level(text) is not None)


def read_priorities(stops: Table, assume: Notify) -> Floats | None:
    """Of `priority`, where more comes first, or of `rank`, where 1 does."""
    if not (column := stops.columns.get("rank") or stops.columns.get("priority")):
        return None
    if holds_levels(column):
        levels = np.array(column.parsed(_word_level, column.read_as("ignore")))
        is_worded = np.nanmin(levels) >= 0
        return _weights(np.nan_to_num(levels, nan=_LEVELS["normal"] if is_worded else -np.inf))
    values = column.numbers()
    column.require(~(values < 0) & ~(values % 1 > 0) & ~(values > 1e6), "is no priority")
    if "rank" in stops.columns:
        return _weights(np.nan_to_num(-values, nan=-np.inf))
    if not column.chosen and values[~np.isnan(values)].all() and 1 < np.nanmax(values) < 10:
        problem = "does not show whether 1 comes first (rank) or the highest number (priority)"
        raise column.doubt(problem, column.read_as("rank"))
    assume(f"a higher number in {column.title} comes first")
    return np.nan_to_num(values)


def _word_level(text: str) -> float:
    if tidy(text) in BLANKS or answer(text) is False:
        return np.nan
    if (level := _level(text)) is None:
        raise ValueError(f"{quoted([text])} is no priority; write a number, P1, High or the like")
    return level


def _weights(levels: Floats) -> Floats:
    _, level_of, counts = np.unique(levels, return_inverse=True, return_counts=True)
    weights = [0.0]
    for level in range(1, len(counts)):
        most = max(1, min(_STEP * weights[-1], _HEAVIEST), weights[-1] + 1)
        weights.append(min(float(counts[:level] @ weights) + 1, most))
    return np.array(weights)[level_of]
