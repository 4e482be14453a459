"""Whether the differences between methods, or between runs, could be chance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from parallel_mdvrp.analysis.data.statistics import (
    LEVEL,
    holm,
    leaning,
    least_p,
    rank_sum_p,
    signed_rank_p,
)
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.comparison import Score, Scores, method_scores, run_scores

_ENOUGH_INSTANCES = 6
"""With fewer, no outcome of a paired test is significant."""


@dataclass(frozen=True)
class _PairTest:
    """The outcome of one significance test between two methods or two runs."""

    ahead: str
    behind: str
    instances: int
    gap_ahead: float
    gap_behind: float
    p: float
    least_p: float
    """The smallest `p` that so many gaps can give."""


def method_tests_view(study: Study) -> View:
    return _view("method", "the mean agent", method_scores(study), lambda score: score.mean_gap)


def run_tests_view(study: Study) -> View:
    return _view("run", "the run's best", run_scores(study), lambda score: score.best_gap)


def _view(kind: str, unit: str, scores: Scores, measure: Callable[[Score], float]) -> View:
    pairs = list(_pair_tests(scores, measure))
    adjusted = holm([pair.p for pair in pairs])
    columns = [text("ahead"), text("behind"), count("instances")]
    columns += [
        number("gap_ahead", "gap % ahead", ".3f"),
        number("gap_behind", "gap % behind", ".3f"),
    ]
    rows = [
        (
            pair.ahead,
            pair.behind,
            pair.instances,
            pair.gap_ahead,
            pair.gap_behind,
            pair.p,
            corrected,
        )
        for pair, corrected in zip(pairs, adjusted, strict=True)
    ]
    sizes = {pair.instances for pair in pairs}
    return View(
        name=f"{kind}-tests",
        title=f"Which {kind} is better",
        table=tabulate([*columns, number("p", spec=".2g"), number("holm", "Holm", ".2g")], rows),
        note=sentences(
            sizes - {1} and f"Wilcoxon's signed-rank test on {unit}, paired by instance.",
            any(1 < size < _ENOUGH_INSTANCES for size in sizes)
            and f"With under {_ENOUGH_INSTANCES} instances it cannot show a difference; "
            "--instance NAME tests the agents on one.",
            1 in sizes and "On a single instance, Wilcoxon's rank-sum test on the agents.",
            "Two-sided, with Holm's correction for the number of rows. Ahead is by ranks.",
        ),
        finding=_finding(kind, pairs, adjusted),
    )


def _pair_tests(scores: Scores, measure: Callable[[Score], float]) -> Iterator[_PairTest]:
    """Each pair of labels, on the instances that both have."""
    by_case = {label: {score.group.case: score for score in own} for label, own in scores.items()}
    for names in combinations(by_case, 2):
        shared = [case for case in by_case[names[0]] if case in by_case[names[1]]]
        if not shared:
            continue
        paired = len(shared) > 1
        first, second = (
            np.array([measure(by_case[name][case]) for case in shared])
            if paired
            else by_case[name][shared[0]].group.gaps
            for name in names
        )
        if leaning(first, second, paired=paired) > 0:
            names, first, second = (names[1], names[0]), second, first
        p = signed_rank_p(first, second) if paired else rank_sum_p(first, second)
        means = float(first.mean()), float(second.mean())
        yield _PairTest(*names, len(shared), *means, p, least_p(first, second, paired=paired))


def _nothing_found(kind: str, pairs: list[_PairTest]) -> str:
    """That says something only of the pairs whose test could have found a difference."""
    able = sum(pair.least_p * len(pairs) < LEVEL for pair in pairs)
    if not able:
        return f"There are too few agents, or instances without a tie, to compare the {kind}s."
    if able == len(pairs):
        return f"No difference between the {kind}s is significant at the {LEVEL:.0%} level."
    return (
        f"For {len(pairs) - able} of the {len(pairs)} pairs of {kind}s there are too few agents, "
        f"or instances without a tie, to compare them. No other pair has p < {LEVEL:g}."
    )


def _finding(kind: str, pairs: list[_PairTest], adjusted: list[float]) -> str:
    if not pairs:
        return ""
    clear = [(pair, p) for pair, p in zip(pairs, adjusted, strict=True) if p < LEVEL]
    if not clear:
        return _nothing_found(kind, pairs)
    winners = [pair.ahead for pair, _ in clear]
    winner = max(winners, key=winners.count)
    beaten = {pair.behind: p for pair, p in clear if pair.ahead == winner}
    return (
        f"The {kind} {winner} is significantly better than {', '.join(beaten)} "
        f"(p {'=' if len(beaten) == 1 else 'at most'} {max(beaten.values()):.2g} "
        "after Holm's correction)."
    )
