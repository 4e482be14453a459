"""Run folders read together: which of their agents may be pooled, and which may not."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pyarrow as pa

from parallel_mdvrp.analysis.data.caveats import pooling_notices, run_notices
from parallel_mdvrp.analysis.data.groups import AgentGroup, InstanceCase, reference_name
from parallel_mdvrp.analysis.data.narrowing import Focus, narrow_to_methods, references_for
from parallel_mdvrp.analysis.data.plans import Plan, best_plan
from parallel_mdvrp.analysis.data.shortfall import shortfall_of
from parallel_mdvrp.analysis.data.traces import Trace, one_each, read_traces
from parallel_mdvrp.formats.benchmarks.references import References
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import listed, plural, printable
from parallel_mdvrp.store.instances import counts_vehicles
from parallel_mdvrp.store.manifest import MANIFEST
from parallel_mdvrp.store.reader import Run, find_run, open_run, run_folders

Runs = Source | Sequence[Source]
Grouping = Literal["method", "setup", "rival", "run"]
"""A setup is all that one command deals out, such as the portfolio, with its budget. Rivals are
the same, but for methods that were named side by side, which are kept apart."""


class _CaseKey(NamedTuple):
    """Instances are pooled only if they agree in both of these."""

    name: str
    fingerprint: str


@dataclass
class Study:
    """Run folders that are analysed together, with their traces sorted by instance."""

    runs: list[Run]
    focus: Focus
    references: References = field(default_factory=lambda: References({}, {}))
    cases: list[InstanceCase] = field(default_factory=list)
    trials: dict[Run, pa.Table] = field(default_factory=dict)
    """The table of trials of each static run."""
    notices: list[str] = field(default_factory=list)
    """One sentence for each thing that was left out or kept apart."""

    @property
    def reference(self) -> str:
        return reference_name(self.cases)

    @property
    def reference_names(self) -> dict[str, str]:
        return {case.label: case.reference_name for case in self.cases}

    @cached_property
    def plans(self) -> dict[str, Plan]:
        """The best of each instance that has one, by label. Damaged ones get a notice."""
        found = {c.label: best_plan(c.runs, c.record.name, self.notices) for c in self.cases}
        return {label: plan for label, plan in found.items() if plan}

    def run_name(self, run: Run) -> str:
        name = run.path.resolve().name
        twins = sum(other.path.resolve().name == name for other in self.runs)
        return printable(name if twins == 1 else str(run.path))

    def labeller(self, by: Grouping) -> Callable[[Trace], str]:
        """Agents are pooled if, and only if, they get the same label."""
        if by == "run":
            names = {run: self.run_name(run) for run in self.runs}
            return lambda trace: names[trace.run]
        terms = {run: self.terms(run) for run in self.trials}
        mixed = len(set(terms.values())) > 1
        suffixes = {run: f" ({words})" if mixed else "" for run, words in terms.items()}
        setups = {run: setup_of(run) for run in self.trials if not self._goes_by_method(run, by)}
        return lambda trace: setups.get(trace.run, trace.method) + suffixes[trace.run]

    def _goes_by_method(self, run: Run, by: Grouping) -> bool:
        named = len(run.manifest.config.get("algorithm") or ())
        is_renamed = bool(self.focus.names) and named == 1
        return (
            by == "method"
            or bool(self.focus.methods)
            or is_renamed
            or (by == "rival" and named > 1)
        )

    def terms(self, run: Run) -> str:
        """What an agent of the run was given. Runs on other terms are kept apart."""
        start = run.manifest.config.get("start_from")
        shared = "" if run.manifest.independent else f", sharing in {self.run_name(run)}"
        return budget_of(run) + (f", from {start}" if start else "") + shared + self._edits(run)

    def _edits(self, run: Run) -> str:
        """Tells apart users' methods that have one name and different code."""
        return "".join(
            f", {printable(name)}@{str(sha256)[:8]}"
            for name, sha256 in run.manifest.own_methods.items()
            if any(other.manifest.own_methods.get(name, sha256) != sha256 for other in self.runs)
        )

    def groups(self, by: Grouping) -> list[AgentGroup]:
        label_of, groups = self.labeller(by), []
        for case in self.cases:
            by_label = defaultdict(list)
            for agent in case.agents:
                by_label[label_of(agent)].append(agent)
            groups += [
                AgentGroup(case, key, one_each(own, _identity)) for key, own in by_label.items()
            ]
        return groups


def open_study(runs: Runs, instances: Sequence[str] = (), **focus: Any) -> Study:
    """Read all that is sound. The options are those of a `Focus`."""
    study = Study([], Focus(instances, **focus))
    study.runs = _open_all([runs] if isinstance(runs, str | os.PathLike) else runs, study.notices)
    names = list(dict.fromkeys(name for run in study.runs for name in run.names))
    for name in study.focus.instances:
        if name not in names:
            raise InputError(f"these runs have no instance {name!r}; they have {listed(names)}")
    study.references = references_for(study.focus, study.focus.instances or names, study.notices)
    _read_cases(study, set(study.focus.instances or names))
    study.notices += run_notices(study.runs, study.cases)
    narrow_to_methods(study.cases, study.focus)
    if len(study.trials) > 1:
        terms = {run: study.terms(run) for run in study.trials}
        study.notices += pooling_notices(terms, study.cases, study.groups("method"))
    return study


def _read_cases(study: Study, wanted: set[str]) -> None:
    cases: dict[_CaseKey, InstanceCase] = {}
    for run in study.runs:
        if run.manifest.kind == "static":
            study.trials[run] = run.table("trials")
            _add_run(cases, run, study.trials[run], wanted)
    study.cases = list(cases.values())
    study.notices += _told_apart(study.cases)
    for case in study.cases:
        _take_off_forfeits(case, study.notices)
        case.best_at_hand = min((trace.cost for trace in case.traces), default=math.inf)
        if given := study.references.costs.get(case.record.name.casefold()):
            case.record, case.is_given = replace(case.record, best_known=given), True


def budget_of(run: Run) -> str:
    """The budget of one agent, in words."""
    config = run.manifest.config
    if config.get("iterations"):
        return plural(config["iterations"], "iteration")
    if config.get("agent_time"):
        return f"{config['agent_time']:g} CPU s"
    shares = [record.agent_seconds for record in run.manifest.instances if record.agent_seconds]
    return f"{max(shares, default=config.get('time') or 0):.4g} s"


def setup_of(run: Run) -> str:
    config = run.manifest.config
    grids = [f"grid {grid}" for grid in config.get("grid") or ()]
    return " + ".join([*(config.get("algorithm") or ()), *grids]) or "portfolio"


def _identity(trace: Trace) -> object:
    """The same seed makes the same search, in whichever folder."""
    return trace.method, trace.number, trace.seed


def _open_all(texts: Sequence[Source], notices: list[str]) -> list[Run]:
    """A folder of runs stands for them all. One that is unreadable does not stop the others."""
    folders: dict[Path, Path] = {}
    for path in map(find_run, texts):
        inside = [] if (path / MANIFEST).exists() else run_folders(path)
        folders |= {folder.resolve(): folder for folder in inside or [path]}
    runs, faults = [], []
    for folder in folders.values():
        try:
            runs.append(open_run(folder))
        except InputError as error:
            faults.append(str(error))
    if not runs:
        raise InputError("\n".join(faults) or "name at least one run folder")
    notices += [f"Left out: {fault}." for fault in faults]
    return runs


def _add_run(
    cases: dict[_CaseKey, InstanceCase], run: Run, trials: pa.Table, wanted: set[str]
) -> None:
    own = {}
    for record in run.manifest.instances:
        if record.name in wanted:
            case = cases.setdefault(
                _CaseKey(record.name, record.fingerprint), InstanceCase(record.name, record)
            )
            if record.best_known is not None:
                # Of two releases' figures, the lower is the better known.
                known = case.record.best_known
                case.record = record if known is None or record.best_known < known else case.record
            case.runs.append(run)
            own[record.name] = case
    for trace in read_traces(run, trials):
        if trace.instance in own:
            own[trace.instance].traces.append(trace)


def _take_off_forfeits(case: InstanceCase, notices: list[str]) -> None:
    if best := min(case.traces, key=lambda trace: trace.cost, default=None):
        case.shortfall = shortfall_of(best.run, case.record.name, best.cost)
    if case.shortfall:
        case.traces = [replace(t, costs=t.costs - case.shortfall) for t in case.traces]
        notices.append(
            f"For {case.label} the number of vehicles counts first. A plan with more than the "
            "best one counts as far dearer than its routes are."
            if best and counts_vehicles(best.run.path, case.record.name)
            else f"The best plan of {case.label} leaves required stops unserved. A plan that "
            "serves less than it counts as far dearer than its routes are."
        )


def _told_apart(cases: list[InstanceCase]) -> Iterator[str]:
    """Gives instances of the same name labels of their own."""
    for name, copies in Counter(case.label for case in cases).items():
        if copies > 1:
            twins = [case for case in cases if case.record.name == name]
            for case in twins:
                case.label = f"{name}@{case.record.fingerprint[:6]}"
            where = "; ".join(f"{case.label} in {case.runs[0].path}" for case in twins)
            yield f"{name} differs in content or constraints and is not pooled: {where}."
