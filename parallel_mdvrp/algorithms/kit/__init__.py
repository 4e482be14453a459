"""Compiled parts from which to build a method in plain Python. See docs/own-method.md."""

from parallel_mdvrp.algorithms.kit.plan import (
    HANDLES,
    Plan,
    distances,
    improve,
    insert_by_regret,
    insert_greedily,
    neighbours,
    remove,
    remove_at_random,
    remove_strings,
    remove_worst,
    savings,
)

__all__ = [
    "HANDLES",
    "Plan",
    "distances",
    "improve",
    "insert_by_regret",
    "insert_greedily",
    "neighbours",
    "remove",
    "remove_at_random",
    "remove_strings",
    "remove_worst",
    "savings",
]
