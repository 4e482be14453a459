"""4-opt* (Renaud, Boctor and Laporte, 1996): eight of the 4-opt moves, in quadratic time.

A short chain and a single node are cut out, and the node is linked to the chain's nearer end.
That piece and the stretch which lay between them go back in either order and either direction.
It works on a row of nodes of a closed route with symmetric distances; `refresh` afterwards.
"""

import math

from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.core.moves.reorder import NOISE
from parallel_mdvrp.core.moves.rewiring import NOBODY, Rewiring, rewire, wrapped
from parallel_mdvrp.model.arrays import Floats, Ints

_PIECE_REVERSED, _STRETCH_REVERSED, _STRETCH_FIRST = 1, 2, 4


@routine
def four_opt_star(matrix: Floats, nodes: Ints, size: int, longest_chain: int, ring: Ints) -> None:
    """Apply shortening moves until there is none. `ring` is scratch as long as the row."""
    legs, origin, fruitless = size + 1, 0, 0
    while fruitless < legs:
        fruitless += 1
        for chain in range(1, min(longest_chain, legs - 3) + 1):
            move = price_four_opt(matrix, nodes, legs, origin, chain)
            if move.change < 0.0:
                rewire(nodes, size, move, NOBODY, ring)
                fruitless = 0
        origin = wrapped(origin + 1, legs)


@inlined
def price_four_opt(matrix: Floats, nodes: Ints, legs: int, origin: int, chain: int) -> Rewiring:
    """The first shortening move of the `chain` nodes after leg `origin`; else one of no change."""
    end = wrapped(origin + chain, legs)
    before, head, tail, onward = nodes[origin], nodes[origin + 1], nodes[end], nodes[end + 1]
    chain_legs = matrix[before, head] + matrix[tail, onward]
    longer = max(matrix[before, head], matrix[tail, onward])
    for offset in range(chain + 2, legs):
        leg = wrapped(origin + offset - 1, legs)
        prior, single, after = nodes[leg], nodes[leg + 1], nodes[wrapped(leg + 1, legs) + 1]
        link = min(matrix[head, single], matrix[tail, single])
        if link >= max(longer, matrix[prior, single], matrix[single, after]):
            continue
        at_tail = matrix[tail, single] == link
        piece = (head, single) if at_tail else (single, tail)
        added, kind = _arrange(matrix, (before, after), piece, (onward, prior))
        removed = chain_legs + matrix[prior, single] + matrix[single, after]
        if link + added < removed * (1.0 - NOISE):
            return Rewiring(link + added - removed, 0, origin, _cuts(chain, offset, at_tail, kind))
    return Rewiring(0.0, 0, origin, (0, 0, 0, 0, 0, 0))


@inlined
def _arrange(
    matrix: Floats, gap: tuple[int, int], piece: tuple[int, int], stretch: tuple[int, int]
) -> tuple[float, int]:
    """The shortest of the eight ways to fill a gap with two paths, each given by its ends."""
    best, best_kind = math.inf, 0
    for kind in range(8):
        one = (piece[1], piece[0]) if kind & _PIECE_REVERSED else piece
        two = (stretch[1], stretch[0]) if kind & _STRETCH_REVERSED else stretch
        if kind & _STRETCH_FIRST:
            one, two = two, one
        added = matrix[gap[0], one[0]] + matrix[one[1], two[0]] + matrix[two[1], gap[1]]
        if added < best:
            best, best_kind = added, kind
    return best, best_kind


@inlined
def _cuts(chain: int, offset: int, at_tail: bool, kind: int) -> tuple[int, int, int, int, int, int]:
    piece = (0, chain, offset - 1, offset) if at_tail else (offset - 1, offset, 0, chain)
    if kind & _PIECE_REVERSED:
        piece = (piece[3], piece[2], piece[1], piece[0])
    stretch = (offset - 1, chain) if kind & _STRETCH_REVERSED else (chain, offset - 1)
    return stretch + piece if kind & _STRETCH_FIRST else piece + stretch
