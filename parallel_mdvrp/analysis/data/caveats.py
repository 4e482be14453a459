"""What a reader must know before trusting the figures of a study."""

from collections.abc import Iterator, Mapping, Sequence

from parallel_mdvrp.analysis.data.groups import AgentGroup, InstanceCase
from parallel_mdvrp.model.support.words import listed, plural
from parallel_mdvrp.store.reader import Run


def run_notices(runs: Sequence[Run], cases: Sequence[InstanceCase]) -> Iterator[str]:
    """What is missing or unusual in each run."""
    for run in runs:
        if run.manifest.status != "done":
            yield f"{run.path} is not finished (status: {run.manifest.status})."
        own = [case for case in cases if run in case.runs]
        agents = [agent for case in own for agent in case.agents if agent.run is run]
        if unfinished := sum(not agent.done for agent in agents):
            yield (
                f"{run.path}: {unfinished:,} of {plural(len(agents), 'agent')} did not finish; "
                "each counts with the best that it had."
            )
        if not run.manifest.independent:
            yield f"{run.path}: its agents shared solutions, so they are not resampled."
        elif (
            own
            and not run.manifest.config.get("race")
            and (absent := (run.manifest.config.get("agents") or 0) * len(own) - len(agents)) > 0
        ):
            yield f"{run.path}: nothing is on record of {plural(absent, 'planned agent')}."


def pooling_notices(
    terms: Mapping[Run, str], cases: Sequence[InstanceCase], by_method: Sequence[AgentGroup]
) -> Iterator[str]:
    """How several static runs differ. `terms` says what the agents of each were given."""
    if len(distinct := list(dict.fromkeys(terms.values()))) > 1:
        yield f"The agents' budgets differ ({'; '.join(distinct)}), so the runs are not pooled."
    if any(len(case.runs) < len(terms) for case in cases):
        yield "The runs cover different instances; each mean says over how many it is."
    agents = sum(len(case.agents) for case in cases)
    if repeats := agents - sum(len(group.agents) for group in by_method):
        yield (
            f"Counted once: {plural(repeats, 'agent')} with the same method and seed as in "
            "another run. Give each run its own --seed."
        )
    machines = [machine for run in terms for machine in run.manifest.machines]
    if len(processors := sorted({str(machine.get("cpu")) for machine in machines})) > 1:
        yield f"Seconds were measured on different processors: {listed(processors)}."
