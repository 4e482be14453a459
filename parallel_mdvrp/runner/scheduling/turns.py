"""Sharing a span of wall time evenly among more tasks than there are cores."""

import math
from collections.abc import Sequence

import numpy as np

from parallel_mdvrp.model.arrays import Floats

SHORTEST_S = 0.02
"""No task is started for less."""


def next_turn(left: float, waiting: int, free: int, busy_for: Sequence[float]) -> float:
    """The seconds for the next of the `waiting` tasks, stretched so that its core ends on time.

    `left` seconds remain, `free` cores are idle, and the others are `busy_for` these seconds.
    """
    if waiting <= free:
        return left
    spans = np.append((left - np.array(busy_for)).clip(0, left), [left] * free)
    length = max(_longest_turn(spans, waiting), SHORTEST_S)
    return left / max(1, math.floor(left / length + 1e-3))


def _longest_turn(spans: Floats, tasks: int) -> float:
    """The longest time that all the tasks can get, on cores that are free for these spans."""
    # Each core wastes less than one turn, so the answer lies between these.
    short, long = spans.sum() / (tasks + len(spans)), spans.sum() / tasks
    while long - short > 1e-6 * long:
        middle = (short + long) / 2
        enough = np.floor(spans / middle).sum() >= tasks
        short, long = (middle, long) if enough else (short, middle)
    return float(short)
