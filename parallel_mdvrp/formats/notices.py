"""How readers tell users what they assumed, and which file a fault is in."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from parallel_mdvrp.formats.doubts import Doubt, Refusal
from parallel_mdvrp.model.errors import InputError

Notify = Callable[[str], None]


def ignore(message: str) -> None:
    """The `Notify` of a caller who wants no notices."""


def about(subject: object, notify: Notify) -> Notify:
    return lambda message: notify(f"{subject}: {message}")


@contextmanager
def naming(subject: object) -> Iterator[None]:
    """Put a file's or an instance's name before any `InputError` of the block."""
    try:
        yield
    except (Doubt, Refusal) as error:
        error.args = (f"{subject}: {error}",)
        raise
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None


def reason_of(error: Exception) -> str:
    """The system's words for why a file failed, without its path."""
    return str(getattr(error, "strerror", None) or error).lower()
