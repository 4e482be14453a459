"""Drawing borders: cutting routes into pieces, and growing regions from pieces that touch."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_TYPE
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.records import Records, Short, new_records
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below, uniform
from parallel_mdvrp.model.arrays import Ints

NO_REGION = -1
_TRIES, _NEAR = 3, 12
"""A piece has no more free neighbours once so many of its stops found none among so many."""
_UNCUT = 0.1
"""The chance that a long route stays whole, so that it can change its vehicle or vanish."""


class Piece:
    """Some stops that follow one another in an entry of a shelf."""

    entry: Short
    first: Short
    size: Short
    region: Short


class Growth:
    """Of one region."""

    share: float
    """Its size should be in proportion to this."""
    stops: int
    pieces: int
    front: int
    """The first of its pieces that may still have free neighbours."""


@by_reference
class Borders(NamedTuple):
    """One cut of a row of a shelf."""

    length: float
    """Of a usual piece. It is infinite where routes stay whole."""
    pieces: Records
    """In the order of the row. The last is never free: it stands for all that is not in the row."""
    first_piece: Ints
    """[entry], and one more."""
    piece_of: Ints
    """[node]."""
    growths: Records
    members: Ints
    """[region]: its pieces, from the middle outwards."""


def new_borders(problem: Problem, shelf: Shelf, shares: list[int], length: float) -> Borders:
    most = shelf.entries.shape[1]
    return Borders(
        length=length,
        pieces=new_records(Piece, most + 1),
        first_piece=np.zeros(most + 1, np.int32),
        piece_of=np.full(problem.num_nodes, most, np.int32),
        growths=new_records(Growth, len(shares), share=np.divide(shares, max(shares))),
        members=np.zeros((len(shares), most), np.int32),
    )


@routine
def draw_borders(problem: Problem, shelf: Shelf, row: int, borders: Borders, rng: Rng) -> None:
    """Regions grow from pieces drawn by lot. In turn, each takes a piece that lies close to one
    of its own. What none has reached joins a neighbour."""
    count, nodes = _cut_pieces(shelf, row, borders, rng), shelf.nodes[row]
    for region in range(len(borders.growths)):
        _seed(shelf, row, borders, count, region, rng)
    may_grow, most = count > 0, 0.0
    while may_grow:
        may_grow, most = False, most + shelf.labels[row].cells / count
        for region in range(len(borders.growths)):
            growth = borders.growths[region]
            while growth.front < growth.pieces and growth.stops <= most * growth.share:
                _grow(problem, nodes, borders, region, rng)
            may_grow |= growth.front < growth.pieces
    for piece in range(count):
        if borders.pieces[piece].region == NO_REGION:
            _claim(borders, _nearby(problem, nodes, borders, piece, rng), piece)


@inlined
def region_at(borders: Borders, node: int) -> int:
    """`NO_REGION` if the node is not in the row."""
    piece = borders.piece_of[unsigned(node)]
    return signed(borders.pieces[piece].region if piece < len(borders.pieces) - 1 else NO_REGION)


@inlined
def _cut_pieces(shelf: Shelf, row: int, borders: Borders, rng: Rng) -> int:
    count = 0
    for index in range(shelf.labels[row].entries):
        entry, borders.first_piece[index] = shelf.entries[row, index], count
        first, past = signed(entry.first), signed(entry.first + entry.size)
        length = math.inf if uniform(rng) < _UNCUT else borders.length
        while first < past:
            size = int(min(length * (0.5 + uniform(rng)), past - first))
            size = size if past - first - size > length / 2 else past - first
            piece = borders.pieces[count]
            piece.entry, piece.first, piece.size, piece.region = index, first, size, NO_REGION
            for node in shelf.nodes[row, first : first + size]:
                borders.piece_of[unsigned(node)] = count
            first, count = first + size, count + 1
    borders.first_piece[shelf.labels[row].entries] = count
    return count


@inlined
def _seed(shelf: Shelf, row: int, borders: Borders, count: int, region: int, rng: Rng) -> None:
    """With more regions than pieces of routes, some stay empty."""
    growth, first = borders.growths[region], below(rng, count)
    growth.stops = growth.pieces = growth.front = 0
    for step in range(count):
        piece = borders.pieces[(first + step) % count]
        if piece.region == NO_REGION and shelf.entries[row, piece.entry].vehicle_type != NO_TYPE:
            _claim(borders, region, (first + step) % count)
            break


@inlined
def _grow(problem: Problem, nodes: Ints, borders: Borders, region: int, rng: Rng) -> None:
    growth = borders.growths[region]
    own = borders.members[region, growth.front]
    for _ in range(_TRIES):
        for node in problem.neighbours[_any_node(nodes, borders, own, rng), :_NEAR]:
            piece = signed(borders.piece_of[unsigned(node)])
            if borders.pieces[unsigned(piece)].region == NO_REGION:
                _claim(borders, region, piece)
                return
    growth.front += 1


@inlined
def _nearby(problem: Problem, nodes: Ints, borders: Borders, piece: int, rng: Rng) -> int:
    """The region of a neighbour, or else the smallest."""
    for node in problem.neighbours[_any_node(nodes, borders, piece, rng)]:
        if region_at(borders, node) != NO_REGION:
            return region_at(borders, node)
    growths, smallest = borders.growths, 0
    for region in range(len(growths)):
        smallest = region if growths[region].stops < growths[smallest].stops else smallest
    return smallest


@inlined
def _any_node(nodes: Ints, borders: Borders, index: int, rng: Rng) -> int:
    piece = borders.pieces[unsigned(index)]
    return unsigned(nodes[unsigned(piece.first + below(rng, piece.size))])


@inlined
def _claim(borders: Borders, region: int, index: int) -> None:
    piece, growth = borders.pieces[index], borders.growths[region]
    borders.members[region, growth.pieces], piece.region = index, region
    growth.pieces, growth.stops = growth.pieces + 1, growth.stops + piece.size
