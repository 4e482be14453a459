"""Whether the points of a grid can be told apart, and how a race of them ended."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.statistics import (
    LEVEL,
    holm_among,
    least_p,
    mean_interval,
    signed_rank_p,
)
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import as_setting
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.trials.figures import StoredTrial, stored_trials
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.store.schema import FRESH, POINT

_MOST_SHOWN = 20
_COLUMNS = [text("method"), text("setting"), count("trials"), number("mean_gap", "gap %", ".3f")]
_COLUMNS += [number("low", "95% from", ".3f"), number("high", "to", ".3f")]
_COLUMNS += [number("behind", spec=".3f"), number("holm", "p", ".2g"), text("verdict")]

_Gaps = dict[tuple[InstanceCase, int | None], float]
"""By instance and seed."""


class _Row(NamedTuple):
    """In the order of `_COLUMNS`."""

    method: str
    setting: str
    trials: int
    mean_gap: float
    low: float
    high: float
    behind: float = math.nan
    p: float = math.nan
    verdict: str = ""


def points_view(study: Study) -> View:
    rows, findings, fresh = [], [], _by_point(stored_trials(study, FRESH))
    left = {as_setting(json.dumps(each)) for run in study.trials for each in run.manifest.survivors}
    for method, points in _by_point(stored_trials(study, POINT)).items():
        if method in fresh:
            rows.append(_raced(method, points, fresh[method], left))
            findings.append(_race_finding(rows[-1]))
        elif len(points) > 1:
            rows.append(tested_points(method, points))
            findings.append(_finding(rows[-1]))
    shown = [row for own in rows for row in own[:_MOST_SHOWN]]
    table = tabulate(_COLUMNS, [r._replace(setting=r.setting.replace(",", ", ")) for r in shown])
    return View(
        name="points",
        title=f"The points of the grid: % above the {study.reference}",
        table=table if len(rows) > 1 else table.drop_columns("method"),
        note=sentences(
            "The interval is over the seeds that ran on every instance. Behind is by how much a "
            "point's gap is above the first's, on the same instances and seeds.",
            len(fresh) < len(rows)
            and "The p is that of Wilcoxon's signed-rank test on those pairs, with Holm's "
            "correction for all pairs of points.",
            fresh and "A race's winner won partly by luck; quote its figure on fresh seeds.",
            any(len(own) > _MOST_SHOWN for own in rows) and "The data has the further points.",
        ),
        finding=sentences(*findings),
        data=tabulate(_COLUMNS, [row for own in rows for row in own]),
    )


def _by_point(trials: Sequence[StoredTrial]) -> dict[str, dict[str, _Gaps]]:
    found: dict[str, dict[str, _Gaps]] = defaultdict(lambda: defaultdict(dict))
    for trial in trials:
        gap = float(trial.case.gap(trial.cost))
        found[trial.method][as_setting(trial.params)][trial.case, trial.seed] = gap
    return dict(found)


def _row(method: str, setting: str, gaps: _Gaps) -> _Row:
    by_case, by_seed = defaultdict(list), defaultdict(list)
    for (case, seed), gap in gaps.items():
        by_case[case].append(gap)
        by_seed[seed].append(gap)
    whole = np.array([np.mean(own) for own in by_seed.values() if len(own) == len(by_case)])
    mean = float(np.mean([np.mean(own) for own in by_case.values()]))
    low, high = map(float, mean_interval(whole))
    return _Row(method, setting, len(gaps), mean, low, high)


def _paired(one: _Gaps, other: _Gaps) -> tuple[Floats, Floats]:
    shared = [key for key in one if key in other]
    return np.array([one[key] for key in shared]), np.array([other[key] for key in shared])


def _behind(own: Floats, first: Floats) -> float:
    return float(own.mean()) - float(first.mean()) if len(own) else math.nan


def tested_points(method: str, points: dict[str, _Gaps]) -> list[_Row]:
    """The first is chosen by the results, so the correction is for every pair that could be."""
    first, *others = (_row(method, setting, points[setting]) for setting in _best_first(points))
    pairs = [_paired(points[row.setting], points[first.setting]) for row in others]
    tests = math.comb(len(points), 2)
    able = [least_p(*pair, paired=True) * (tests - len(others) + 1) < LEVEL for pair in pairs]
    p_values = [signed_rank_p(*pair) if can else 1.0 for pair, can in zip(pairs, able, strict=True)]
    tested = zip(others, pairs, able, holm_among(p_values, tests), strict=True)
    return [first._replace(verdict="first"), *(_judged(*each) for each in tested)]


def _best_first(points: dict[str, _Gaps]) -> list[str]:
    """By the trials that they share. Those that lack an instance come last."""
    reach = {setting: len({case for case, _ in gaps}) for setting, gaps in points.items()}
    most = max(reach.values())
    shared = set.intersection(*(set(gaps) for each, gaps in points.items() if reach[each] == most))

    def rank(setting: str) -> tuple[int, float, str]:
        gaps = points[setting]
        return -reach[setting], fmean(gaps[key] for key in gaps.keys() & shared or gaps), setting

    return sorted(points, key=rank)


def _judged(row: _Row, pair: tuple[Floats, Floats], is_testable: bool, p: float) -> _Row:
    if len(pair[0]) and np.allclose(*pair, rtol=0, atol=1e-9):
        return row._replace(behind=0.0, verdict="the same")
    if not is_testable:
        return row._replace(behind=_behind(*pair), verdict="too few")
    return row._replace(behind=_behind(*pair), p=p, verdict="differs" if p < LEVEL else "not apart")


def _finding(rows: list[_Row]) -> str:
    first, *others = rows
    verdicts, subject = [row.verdict for row in others], f"{len(rows):,} points of {first.method}"
    if differ := verdicts.count("differs"):
        rest = len(others) - differ
        return (
            f"Of the {subject}, {first.setting} leads, and is significantly ahead of {differ:,}"
            + (f"; {rest:,} cannot be told apart from it." if rest else ".")
        )
    if set(verdicts) == {"the same"}:
        return f"The {subject} cannot be told apart: they gave the same result on every seed."
    why = "; more agents would give them more seeds" if "too few" in verdicts else ""
    return f"The {subject} cannot be told apart at the {LEVEL:.0%} level{why}."


def _raced(
    method: str, points: dict[str, _Gaps], fresh: dict[str, _Gaps], left: set[str]
) -> list[_Row]:
    winner = next(iter(fresh))
    rows = [_row(method, winner, fresh[winner])._replace(verdict="fresh seeds")]
    heats = points.get(winner, {})
    for setting, gaps in points.items():
        verdict = "first" if setting == winner else "left" if setting in left else "dropped"
        behind = _behind(*_paired(gaps, heats))
        rows.append(_row(method, setting, gaps)._replace(behind=behind, verdict=verdict))
    rows[1:] = sorted(rows[1:], key=lambda row: (row.verdict != "first", -row.trials, row.behind))
    return rows


def _race_finding(rows: list[_Row]) -> str:
    fresh, verdicts = rows[0], [row.verdict for row in rows[2:]]
    dropped, left = verdicts.count("dropped"), verdicts.count("left")
    return sentences(
        f"The race of {fresh.method} dropped {dropped or 'none'} of {len(rows) - 1:,} points.",
        left and f"The {left + 1:,} that are left cannot be told apart.",
        f"The first by ranks is {fresh.setting}, with a gap of {fresh.mean_gap:z.2f}% in "
        f"{plural(fresh.trials, 'trial')} on fresh seeds.",
    )
