"""What a file leaves open, and the one refusal that lists all of it with the options to go on."""

import shlex
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from parallel_mdvrp.formats.options import InstanceOptions, as_flags
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import SERVE_THE_MOST, SPLIT_THEM, require_servable
from parallel_mdvrp.model.unserved import hopeless

Reading = Mapping[str, Any]
"""Options that settle a doubt in one way."""

MOST_DOUBTS = 40


class Doubt(InputError):
    """A fault that options can settle. The likeliest reading comes first."""

    def __init__(self, message: str, *readings: Reading) -> None:
        super().__init__(message)
        self.readings = readings


class Refusal(InputError):
    """All doubts. Its `options` settle them, and have been tried."""

    def __init__(self, lines: list[str], options: Reading, fault: str = "") -> None:
        self.lines, self.options, self.fault = lines, dict(options), fault
        super().__init__(self.text(f"add these options:\n  {self.flags}"))

    @property
    def flags(self) -> str:
        return _flags(self.options)

    def text(self, remedy: str) -> str:
        lines = [*self.lines, *filter(None, [self.fault])]
        listed = "\n  - ".join([f"{len(lines)} things to settle:", *lines])
        first = "Correct the last. Then, for" if self.fault else "For"
        return f"{listed if lines[1:] else lines[0]}\n{first} the likeliest reading, {remedy}"


Read = Callable[[InstanceOptions], Instance]


def settled(read: Callable[..., Instance], options: InstanceOptions) -> Instance:
    """Reads again with each doubt settled, which brings out the next one, and refuses them all.

    `read` calls its `check` as soon as it has an instance. So a reading under which some stop
    cannot be served gives way to the next, unless that is so under any.
    """
    lax, strict = partial(read, check=_accept), partial(read, check=_require_each_servable)
    try:
        return lax(options)
    except Doubt as first:
        if not first.readings:
            raise
        if (refusal := _refusal(strict, options, first)).fault:
            refusal = _refusal(lax, options, first)
        raise _with_remedies(partial(read, check=require_servable), options, refusal) from first


def _with_remedies(read: Read, options: InstanceOptions, refusal: Refusal) -> Refusal:
    """Orders or a day that are too large for the fleet are more things that options settle."""
    lines, added = list(refusal.lines), refusal.options
    fault = _outcome(read, _with_reading(options, added))
    while fault and (remedy := remedy_for(fault)) and not remedy.keys() <= added.keys():
        lines, added = [*lines, f"{fault} [{_flags(remedy)}]"], merged(added, remedy)
        fault = _outcome(read, _with_reading(options, added))
    return Refusal(lines, added, str(fault or ""))


def remedy_for(error: Exception) -> Reading:
    """The option that an error offers, if there is one that leaves every rule in force."""
    offers = {"split_orders": SPLIT_THEM, "allow_unserved": SERVE_THE_MOST}
    return {name: True for name, words in offers.items() if words in str(error)}


def _accept(instance: Instance) -> None:
    pass


def _require_each_servable(instance: Instance) -> None:
    """A fleet that is too small for all of them speaks against no reading."""
    if hopeless(instance):
        require_servable(instance)


def _refusal(read: Read, options: InstanceOptions, first: Doubt) -> Refusal:
    lines: list[str] = []
    added: Reading = {}
    outcome: InputError | None = first
    while isinstance(outcome, Doubt) and outcome.readings and len(lines) < MOST_DOUBTS:
        line, reading, outcome = _first_that_works(read, options, outcome)
        lines.append(line)
        options, added = _with_reading(options, reading), merged(added, reading)
    return Refusal(lines, added, str(outcome or ""))


def _first_that_works(
    read: Read, options: InstanceOptions, doubt: Doubt
) -> tuple[str, Reading, InputError | None]:
    """With what then stands in the way. If none works, the fault is not in the reading."""
    failures: list[InputError] = []
    for at, reading in enumerate(doubt.readings):
        outcome = _outcome(read, _with_reading(options, reading))
        if outcome is None or (isinstance(outcome, Doubt) and str(outcome) != str(doubt)):
            # To leave a rule out is the last resort, and the user should know why it came to that.
            why = f"; {_flags(doubt.readings[0])} fails: {failures[0]}" if failures else ""
            ways = ", or ".join(map(_flags, doubt.readings[at:]))
            return f"{doubt} [{ways}{why}]", reading, outcome
        failures.append(InputError(str(outcome)))
    return f"{doubt} [{_flags(doubt.readings[0])}]", doubt.readings[0], failures[0]


def _outcome(read: Read, options: InstanceOptions) -> InputError | None:
    try:
        read(options)
    except InputError as error:
        return error
    return None


def _flags(reading: Reading) -> str:
    return shlex.join(as_flags(reading))


def _with_reading(options: InstanceOptions, reading: Reading) -> InstanceOptions:
    return InstanceOptions(**merged(vars(options), reading))


def merged(options: Reading, more: Reading) -> dict[str, Any]:
    """As if both stood on one command line."""
    both = dict(options)
    for name, value in more.items():
        former = both.get(name)
        if former and isinstance(value, Mapping):
            value = merged(former, value)
        elif former and isinstance(value, list):
            value = [*(former if isinstance(former, list | tuple) else [former]), *value]
        elif former and name.endswith("ignore"):
            value = f"{former},{value}"
        both[name] = value
    return both
