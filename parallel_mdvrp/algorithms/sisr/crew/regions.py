"""One solution that a crew anneals. Each lap cuts it into regions, and joins them again.

An agent hands back its latest feasible routes, so a solution that is feasible stays so.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.crew.borders import Borders, draw_borders, new_borders
from parallel_mdvrp.algorithms.sisr.crew.laps import Lap
from parallel_mdvrp.algorithms.sisr.crew.lending import View, copy_share
from parallel_mdvrp.algorithms.sisr.crew.spares import Spares, count_spares, deal_spares, new_spares
from parallel_mdvrp.algorithms.sisr.crew.stitching import Seams, new_seams, note_runs, stitch
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf, new_shelf, vacate
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts
from parallel_mdvrp.algorithms.sisr.iteration.anneal import set_cooling
from parallel_mdvrp.algorithms.sisr.iteration.keeping import is_feasible
from parallel_mdvrp.algorithms.sisr.iteration.setting import lay_out, put_routes
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.tuning import SWEPT_FROM
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed
from parallel_mdvrp.core.jit.records import Records, new_record
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, new_rng
from parallel_mdvrp.model.arrays import Floats

_JOINING = 0.85
"""A leader that trades ends may part two runs between which their borrower has moved load. That
overloads a route, so from here on it is not done, and what is left of it gets mended."""
_SETTLING = 0.98
"""From here on an agent hands back its best routes, not its latest."""


class Course:
    """How the solution is annealed, and where it stands."""

    hot: float
    """Like the next, the root of a temperature, for the whole schedule."""
    cold: float
    pace: float
    """As in `Pressure`, like the next two."""
    load: float
    time: float
    is_sized: bool
    """Whether no route may be added."""
    limits_duration: bool
    fewest_routes: int
    room: int
    """For routes."""
    most_stops: int
    routes: int
    row: int
    """Of `Regions.wholes`. The next lap's goes in the other."""


@by_reference
class Regions(NamedTuple):
    """The solution, and its parts in the lap at hand."""

    problem: Problem
    """With the vehicles and the room at the depots that the crew has."""
    course: Course
    wholes: Shelf
    parts: Shelf
    """A row per agent."""
    borders: Borders
    spares: Spares
    seams: Seams
    penalties: Floats
    """[agent]: those that it has come to."""
    rng: Rng


def new_regions(problem: Problem, shares: list[int], length: float, seed: int) -> Regions:
    """`shares` and `length` are as in `Borders`."""
    wholes = new_shelf(problem, 2)
    return Regions(
        problem=problem,
        course=new_record(Course, limits_duration=np.isfinite(problem.max_duration).any()),
        wholes=wholes,
        parts=new_shelf(problem, len(shares)),
        borders=new_borders(problem, wholes, shares, length),
        spares=new_spares(problem),
        seams=new_seams(problem),
        penalties=np.ones((len(shares), 2)),
        rng=new_rng(seed),
    )


@kernel
def cut(regions: Regions) -> None:
    problem, wholes, row = regions.problem, regions.wholes, regions.course.row
    borders, rng = regions.borders, regions.rng
    draw_borders(problem, wholes, row, borders, rng)
    regions.course.routes = count_spares(problem, wholes, row, borders, regions.spares, rng)


@kernel
def take_region(regions: Regions, region: int, problem: Problem, stops: Records) -> None:
    """Fill its row of the parts, and fit an agent's own `problem` and `stops` to it."""
    borders, parts, course = regions.borders, regions.parts, regions.course
    view = View(region, course.limits_duration, problem, stops, parts, regions.seams.far_end)
    vacate(parts, region)
    for piece in borders.members[region, : borders.growths[region].pieces]:
        if _comes_first(borders, piece):
            entry = signed(borders.pieces[piece].entry)
            copy_share(regions.problem, regions.wholes, course.row, borders, entry, view)
    deal_spares(regions.problem, regions.spares, parts, region, problem)


@inlined
def _comes_first(borders: Borders, piece: int) -> bool:
    """Among its region's pieces of its route."""
    own, first = borders.pieces[piece], borders.first_piece[borders.pieces[piece].entry]
    while borders.pieces[first].region != own.region:
        first += 1
    return first == piece


@routine
def begin_turn(drafts: Drafts, state: State, regions: Regions, now: Lap, agent: int) -> bool:
    """Tells whether the agent has any customers."""
    course, settings, pressure = regions.course, state.settings, state.pressure
    take_region(regions, agent, drafts.problem, drafts.stops)
    lay_out(drafts, state, regions.parts, agent)
    fall = course.cold - course.hot
    set_cooling(state, course.hot + now.start * fall, course.hot + now.end * fall, now.turn)
    pressure.load, pressure.time, pressure.pace = course.load, course.time, course.pace
    settings.saves_latest, settings.sweeps = now.end <= _SETTLING, settings.in_focus > SWEPT_FROM
    settings.joins_split = now.end <= _JOINING
    # Two regions seldom give up a route in the same lap.
    surplus = max(0, course.routes - course.fewest_routes)
    settings.fewest_routes = drafts.counts.routes - math.ceil(surplus / len(regions.penalties))
    more = 0 if course.is_sized else course.room - course.routes
    settings.most_routes = drafts.counts.routes + (more + agent) // len(regions.penalties)
    return settings.in_focus > 0


@routine
def end_turn(drafts: Drafts, state: State, regions: Regions, agent: int) -> None:
    is_latest = state.settings.saves_latest and is_feasible(state)
    is_saved, own = state.tally.best_cost < math.inf and not is_latest, regions.penalties[agent]
    put_routes(drafts, state, is_saved, regions.parts, agent)
    note_runs(regions.parts, agent, regions.seams)
    own[0], own[1] = state.pressure.load, state.pressure.time


@routine
def join(regions: Regions) -> None:
    """The penalties are one set for all. Left to itself, a small region's would swing wildly."""
    course, penalties, load, time = regions.course, regions.penalties, 0.0, 0.0
    longest = stitch(regions.problem, regions.parts, regions.seams, regions.wholes, course.row)
    if longest <= course.most_stops:
        course.row = 1 - course.row
    for agent in range(len(penalties)):
        load, time = load + math.log(penalties[agent, 0]), time + math.log(penalties[agent, 1])
    course.load, course.time = math.exp(load / len(penalties)), math.exp(time / len(penalties))
