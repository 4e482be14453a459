"""Methods that users bring: a file that defines `METHOD`, or a `Method` in their program."""

import operator
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Method, Step, Task, small_instance
from parallel_mdvrp.algorithms.method_file import MethodFile, described
from parallel_mdvrp.algorithms.parameters import Parameters
from parallel_mdvrp.algorithms.specs import is_file, method_key, object_name, split_spec
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours

OwnMethods = dict[str, Method[Any]]
"""By the name under which a run records each."""

MAX_BYTES = 10**7
_WARM_UP_STEPS = 200


def own_methods(algorithm: Any, grid: Any = None) -> OwnMethods:
    """Those that these arguments name. Only here is a user's file read and run."""
    own: OwnMethods = {}
    given: dict[str, Any] = {}
    for each in (*_listed(algorithm), *_listed(grid)):
        source: Any
        if isinstance(each, Method):
            name, source = object_name(each), each
        elif is_file(path := split_spec(str(each))[0]):
            name, source = method_key(path), _read(path)
        else:
            continue
        if given.setdefault(name, source) != source:
            raise InputError(f"two different methods are both called {name}; rename one")
        own[name] = _guarded(name, source, None) if source is each else _from_file(source)
    return own


def _listed(value: Any) -> Iterable[Any]:
    if isinstance(value, list | tuple):
        return value
    return [] if value is None else [value]


def _read(path: str) -> MethodFile:
    try:
        with Path(os.path.expanduser(path)).open("rb") as file:  # noqa: PTH111
            source = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot read the method in {path}: {cause}; check the path") from None
    if len(source) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of 10 MB for a method; move its data out")
    return MethodFile(method_key(path), source)


def _from_file(file: MethodFile) -> Method[Any]:
    try:
        method = getattr(file.imported(), "METHOD", None)
    except (Exception, SystemExit) as error:
        cause = described(error, file.module_name)
        raise InputError(f"{file.name} cannot be loaded: {cause}") from error
    if not isinstance(method, Method):
        raise InputError(
            f"{file.name} defines no METHOD; end it with METHOD = Method(summary, params, search)"
        )
    return _guarded(file.name, method, file)


def _guarded(name: str, method: Method[Any], file: MethodFile | None) -> Method[Any]:
    if not (isinstance(method.params, type) and issubclass(method.params, Parameters)):
        raise InputError(f"{name}: the method's params must be a class derived from Parameters")
    module = file.module_name if file else getattr(method.search, "__module__", "")
    search = _GuardedSearch(method, module)
    return replace(
        method,
        search=search,
        warm_up=search.warm_up,
        warm_up_for=None,
        file=file,
        own_module=module,
    )


@dataclass(frozen=True)
class _GuardedSearch:
    """A user's search. Its errors name the user's line, and its steps are made regular."""

    method: Method[Any]
    module: str

    def __call__(self, task: Task, params: Any) -> Iterator[Step]:
        try:
            for step in self.method.search(task, params):
                yield _regular(step, task.instance)
        except RunError:
            raise
        except (Exception, SystemExit) as error:
            raise self._failure(error) from error

    def warm_up(self) -> None:
        if self.method.warm_up:
            try:
                return self.method.warm_up()
            except (Exception, SystemExit) as error:
                raise self._failure(error) from error
        # The method may not suit this instance. Any real fault shows on the user's own.
        with suppress(RunError, InputError):
            task = Task(small_instance(), 0, Budget(iterations=_WARM_UP_STEPS))
            steps = self(task, self.method.params())
            for _ in zip(range(_WARM_UP_STEPS), steps, strict=False):
                if task.budget.elapsed > 1:
                    break
        return None

    def _failure(self, error: BaseException) -> RunError:
        return RunError(f"the method raised {described(error, self.module)}")


def _regular(step: Any, instance: Instance) -> Step:
    if not isinstance(step, Step):
        raise RunError(
            f"the method yielded a {type(step).__name__}; it must yield Step(best=tours)"
        )
    best, closest = (None if t is None else _tours(t, instance) for t in (step.best, step.closest))
    return replace(step, best=best, closest=closest)


def _tours(given: Any, instance: Instance) -> Tours:
    """Lists and NumPy's integers are welcome."""
    types, nodes = range(len(instance.vehicle_types)), range(len(instance.ids))
    with suppress(TypeError):
        tours = tuple(tuple(map(operator.index, tour)) for tour in given)
        if all(tour and tour[0] in types and all(n in nodes for n in tour[1:]) for tour in tours):
            return tuple(tour for tour in tours if len(tour) > 1)
    raise RunError(
        f"the method gave tours of the wrong form; each is a vehicle type below {len(types)}, "
        f"then the numbers of its stops, which are below {len(nodes)}"
    )
