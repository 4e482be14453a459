"""What a reader must know before trusting the figures of a study."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from parallel_mdvrp.model.support.words import listed, plural

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.data.study import Study


def run_notices(study: "Study") -> Iterator[str]:
    for run in study.runs:
        if run.manifest.status != "done":
            yield f"{run.path} is not finished (status: {run.manifest.status})."
        cases = [case for case in study.cases if run in case.runs]
        agents = [agent for case in cases for agent in case.agents if agent.run is run]
        if unfinished := sum(not agent.done for agent in agents):
            yield (
                f"{run.path}: {unfinished:,} of {plural(len(agents), 'agent')} did not finish; "
                "each counts with the best that it had."
            )
        if (absent := (run.manifest.config.get("agents") or 0) * len(cases) - len(agents)) > 0:
            yield f"{run.path}: nothing is on record of {plural(absent, 'planned agent')}."
        if not run.manifest.independent:
            yield f"{run.path}: its agents shared solutions, so they are not resampled."


def pooling_notices(study: "Study") -> Iterator[str]:
    if len(study.trials) < 2:
        return
    if len(terms := list(dict.fromkeys(map(study.terms, study.trials)))) > 1:
        yield f"The agents' budgets differ ({'; '.join(terms)}), so the runs are not pooled."
    if any(len(case.runs) < len(study.trials) for case in study.cases):
        yield "The runs cover different instances; each mean says over how many it is."
    agents = sum(len(case.agents) for case in study.cases)
    if repeats := agents - sum(len(group.agents) for group in study.groups("method")):
        yield (
            f"Counted once: {plural(repeats, 'agent')} with the same method and seed as in "
            "another run. Give each run its own --seed."
        )
    machines = [machine for run in study.trials for machine in run.manifest.machines]
    if len(processors := sorted({str(machine.get("cpu")) for machine in machines})) > 1:
        yield f"Seconds were measured on different processors: {listed(processors)}."
