"""The few cheapest places for the request at hand, the cheapest first."""

from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned


@inlined
def begin_list(drafts: Drafts, room: int, bound: float) -> None:
    shortlist = drafts.diary.shortlist
    shortlist.count, shortlist.room, shortlist.bound = 0, room, bound


@routine
def add_candidate(drafts: Drafts, price: float, route: int, at: int, second: int) -> None:
    """Its price must be below the list's bound."""
    shortlist, candidates = drafts.diary.shortlist, drafts.diary.candidates
    rank = shortlist.count
    while rank and candidates[unsigned(rank - 1)].price > price:
        candidates[unsigned(rank)] = candidates[unsigned(rank - 1)]
        rank -= 1
    own = candidates[unsigned(rank)]
    own.price, own.route, own.at, own.second = price, route, at, second
    shortlist.count = min(shortlist.count + 1, shortlist.room)
    if shortlist.count == shortlist.room:
        shortlist.bound = candidates[unsigned(shortlist.room - 1)].price
