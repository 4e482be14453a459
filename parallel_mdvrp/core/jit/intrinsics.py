"""Functions for which kernels get a few instructions, and Python the function's own body."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import extending

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled_as(result: Any, emit: Callable[..., Any], *kinds: Any) -> Callable[[Any], Any]:
    """Has kernels run what `emit` builds, where they call the function with these kinds."""

    def register(function: Function) -> Function:
        def typer(*given: Any) -> Any:
            fits = len(given) == len(kinds) and all(map(isinstance, given, kinds))
            return result if fits else None

        # Numba binds the arguments by the typer's signature.
        typers = {
            0: lambda: typer(),
            1: lambda a: typer(a),
            2: lambda a, b: typer(a, b),
            3: lambda a, b, c: typer(a, b, c),
            4: lambda a, b, c, d: typer(a, b, c, d),
        }
        extending.type_callable(function)(lambda context: typers[len(kinds)])
        extending.lower_builtin(function, *kinds)(emit)
        return function

    return register
