"""How far a cost lies above the best known, in percent."""


def gap_of(cost: float | None, best_known: float | None) -> float | None:
    return None if cost is None or not best_known else 100 * (cost / best_known - 1)


def with_gap(cost: float, best_known: float | None) -> str:
    gap = gap_of(cost, best_known)
    return f"{cost:.2f}" if gap is None else f"{cost:.2f}, gap {gap:z.2f}%"
