"""Several time windows, which an instance holds as one and the times within it that are closed."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

Span = tuple[float, float]
Spans = tuple[Span, ...]

MAX_WINDOWS = 32


def in_order(windows: Iterable[Sequence[float]]) -> Spans:
    """Those that overlap or touch become one."""
    merged: list[Span] = []
    for opens, closes in sorted((float(first), float(last)) for first, last in windows):
        if merged and opens <= merged[-1][1]:
            opens, former = merged.pop()
            closes = max(closes, former)
        merged.append((opens, closes))
    return tuple(merged)


def whole_and_gaps(windows: Iterable[Sequence[float]]) -> tuple[Span, Spans]:
    """From the first opening to the last closing, and the closed times between. There is one."""
    own = in_order(windows)
    return (own[0][0], own[-1][1]), tuple((one[1], other[0]) for one, other in pairwise(own))


def without(whole: Sequence[float], closed: Iterable[Sequence[float]]) -> Spans:
    """The windows that these closed times leave. The moments at their edges are open."""
    edges = [-float("inf"), *chain.from_iterable(in_order(closed)), float("inf")]
    cut = (
        (max(a, whole[0]), min(b, whole[1])) for a, b in zip(edges[::2], edges[1::2], strict=True)
    )
    return tuple((opens, closes) for opens, closes in cut if opens <= closes)
