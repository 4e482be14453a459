"""The views by name, and the answer that a choice of them makes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import CLOCKS, Clock
from parallel_mdvrp.analysis.dynamic.summary import day_views
from parallel_mdvrp.analysis.plots.maps import maps_view
from parallel_mdvrp.analysis.scale.views import scale_views
from parallel_mdvrp.analysis.view import View
from parallel_mdvrp.analysis.views import comparison, fleets, significance, targets
from parallel_mdvrp.analysis.views.gap_agents import curve_view
from parallel_mdvrp.analysis.views.gap_time import time_view
from parallel_mdvrp.analysis.views.iohanalyzer import iohanalyzer_view
from parallel_mdvrp.analysis.views.journal import journal_view
from parallel_mdvrp.analysis.views.published import published_view
from parallel_mdvrp.analysis.views.references import with_references
from parallel_mdvrp.analysis.views.results import pool_view, results_view
from parallel_mdvrp.analysis.views.surface import surface_view
from parallel_mdvrp.analysis.views.team_time import team_view
from parallel_mdvrp.analysis.views.trials import grid, phases
from parallel_mdvrp.analysis.views.trials.points import points_view
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.store import days, searches
from parallel_mdvrp.store.reader import Run


@dataclass(frozen=True)
class Question:
    """The options that shape the views: the clock, the target gap and the like."""

    clock: Clock = "cpu"
    target: float | None = None
    """A gap in percent. By default, one that half of the agents reached."""
    probability: float = 0.9
    papers: bool = False
    """Whether the papers' own costs stand in the journal's table."""

    def __post_init__(self) -> None:
        if self.clock not in CLOCKS:
            raise InputError(f"the clock is cpu or wall, not {self.clock!r}")
        if self.target is not None and not -100 < self.target < math.inf:
            raise InputError(f"the target is a gap in percent, such as 0.5, not {self.target}")
        if not 0 < self.probability <= 1:
            raise InputError(f"the probability is above 0 and at most 1, not {self.probability}")

    def gap(self, study: Study) -> float:
        return targets.usual_target(study) if self.target is None else self.target


_Maker = Callable[[Study, Question], View]


def _plain(make: Callable[[Study], View]) -> _Maker:
    return lambda study, _: make(study)


_VIEWS: dict[str, _Maker] = {
    "results": _plain(results_view),
    "methods": _plain(comparison.methods_view),
    "method-tests": _plain(significance.method_tests_view),
    "time": lambda study, asked: time_view(study, asked.clock),
    "curve": _plain(curve_view),
    "method-curve": lambda study, _: curve_view(study, "method"),
    "surface": _plain(surface_view),
    "pool": _plain(pool_view),
    "team": _plain(team_view),
    "time-to-target": lambda study, asked: targets.distribution_view(study, asked.gap(study)),
    "speed-up": lambda study, asked: targets.speed_up_view(study, asked.gap(study)),
    "target": lambda study, asked: targets.target_view(study, asked.gap(study), asked.probability),
    "instances": _plain(comparison.instances_view),
    "journal": lambda study, asked: journal_view(study, asked.papers),
    "runs": _plain(comparison.runs_view),
    "run-tests": _plain(significance.run_tests_view),
    "published": _plain(published_view),
    "points": _plain(points_view),
    "grid": _plain(grid.grid_view),
    "settings": _plain(grid.settings_view),
    "phases": _plain(phases.phases_view),
    "routes": _plain(maps_view),
    "vehicles": _plain(fleets.vehicles_view),
    "costs": _plain(fleets.costs_view),
    "unserved": _plain(fleets.unserved_view),
    "iohanalyzer": _plain(iohanalyzer_view),
}
REPORT = tuple(name for name in _VIEWS if name != "iohanalyzer")
_WITHOUT_GAPS = ("results", "routes", "vehicles", "costs", "unserved", "iohanalyzer")
_FIRST_FINDINGS = ("methods", "method-tests", "points")


@dataclass(frozen=True)
class Answer:
    """The views that were made of a study, ready to be printed or saved."""

    study: Study
    views: list[View]
    named: bool = False
    """Whether each view was asked for by name."""
    for_print: str = ""
    """The view that a lone LaTeX file gets, if that is not the first."""

    @property
    def findings(self) -> list[str]:
        """Which method leads comes first."""
        views = [view for view in self.views if view.finding]
        views.sort(key=lambda view: view.name not in _FIRST_FINDINGS)
        return [*(view.finding for view in views), *{v.caveat: 0 for v in views if v.caveat}]

    @property
    def notices(self) -> list[str]:
        damage = [f"{line}." for run in self.study.runs for line in run.damage]
        return list(dict.fromkeys([*damage, *self.study.notices]))


def named_views(study: Study, names: Sequence[str], question: Question) -> Answer:
    """Exactly the named views, even those that are empty."""
    own, views = {view.name: view for view in _own_views(study)}, []
    for name in dict.fromkeys(names):
        if name not in own and name not in _VIEWS:
            choices = [*(_VIEWS if study.trials else ()), *own]
            raise InputError(f"there is no view {name!r}; choose from {', '.join(choices)}")
        views.append(own[name] if name in own else _made(name, study, question))
    return Answer(study, views, named=True)


def telling_views(study: Study, names: Sequence[str], question: Question) -> Answer:
    """The named views that are not empty, then the views of other kinds of run."""
    if len(study.groups("method")) == len(study.groups("setup")):
        names = [name for name in names if name != "method-curve"]
    views = [_made(name, study, question) for name in names]
    return Answer(study, [*(view for view in views if len(view.table)), *_own_views(study)])


def _made(name: str, study: Study, question: Question) -> View:
    view = _VIEWS[name](study, question)
    return view if name in _WITHOUT_GAPS else with_references(view, study.reference_names)


def _own_views(study: Study) -> list[View]:
    """Those of runs of simulated days and of scale runs, which are never pooled."""
    makers: dict[str, Callable[[Run], list[View]]] = {
        days.KIND: day_views,
        searches.KIND: lambda run: scale_views(run, study.focus.instances, study.references.costs),
    }
    runs = [run for run in study.runs if run.manifest.kind in makers]
    if runs and len(study.runs) == 1:
        return makers[runs[0].manifest.kind](runs[0])
    return [
        replace(view, name=f"{view.name}-{place}", title=f"{study.run_name(run)}: {view.title}")
        for place, run in enumerate(runs, 1)
        for view in makers[run.manifest.kind](run)
    ]
