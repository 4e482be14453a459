"""Which part of some runs an analysis looks at, and what it measures them against."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.traces import Trace
from parallel_mdvrp.formats.benchmarks.references import References, read_references
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import listed


@dataclass(frozen=True)
class Focus:
    """The options that all analyses share."""

    instances: Sequence[str] = ()
    methods: Sequence[str] = ()
    reference: str | os.PathLike[str] | None = None
    """A table of the user's own costs, which take the place of the best known."""
    names: Mapping[str, str] = field(default_factory=dict)
    """What to call some of the methods."""

    def __post_init__(self) -> None:
        for key in ("instances", "methods"):
            if isinstance(value := getattr(self, key), str):
                object.__setattr__(self, key, [value])


def references_for(focus: Focus, names: Sequence[str], notices: list[str]) -> References:
    if focus.reference is None:
        return References({}, {})
    found = read_references(focus.reference, notices.append)
    lacking = [name for name in names if name.casefold() not in found.costs]
    if len(lacking) == len(names):
        raise InputError(f"{focus.reference} has a cost for none of {listed(names)}")
    if lacking:
        notices.append(f"{focus.reference} has no cost for {listed(lacking)}.")
    return found


def narrow_to_methods(cases: list[InstanceCase], focus: Focus) -> None:
    """The gaps stay what they were, also where they are to the best cost at hand."""
    known = sorted({trace.method for case in cases for trace in case.traces})
    wanted = {method for asked in focus.methods for method in _meant(asked, known, "--method")}
    names = {_only(asked, known): name for asked, name in focus.names.items()}
    if len({names.get(method, method) for method in known}) < len(known):
        raise InputError("--name gives two methods one name; give each its own")
    for case in cases:
        kept = [trace for trace in case.traces if not wanted or trace.method in wanted]
        case.traces = [_renamed(trace, names) for trace in kept]
        vars(case).pop("agents", None)


def _meant(asked: str, known: list[str], option: str) -> list[str]:
    """A method as the views spell it, or else all the settings of one algorithm."""
    exact = [method for method in known if method.casefold() == asked.casefold()]
    stems = asked.casefold(), f"{asked.casefold()}-grid"
    if found := exact or [each for each in known if each.partition(":")[0].casefold() in stems]:
        return found
    raise InputError(
        f"{option}: these runs have no method {asked!r}; they have {listed(known, 12)}"
    )


def _only(asked: str, known: list[str]) -> str:
    first, *others = found = _meant(asked, known, "--name")
    if others:
        raise InputError(f"--name: {asked!r} may be {listed(found)}; spell out one")
    return first


def _renamed(trace: Trace, names: Mapping[str, str]) -> Trace:
    return replace(trace, method=names[trace.method]) if trace.method in names else trace
