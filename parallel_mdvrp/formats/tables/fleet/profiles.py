"""Matrices for some of the vehicles, which --matrix-for, --durations-for and --roads give."""

from dataclasses import replace

from parallel_mdvrp.formats.matrices.reading import Length, Roads, read_matrices
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import PROFILE_OPTIONS, InstanceOptions, named_values
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.streets.routers import chosen_for
from parallel_mdvrp.formats.tables.fleet.naming import Roster
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.lists import folded
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.parts.travel import Profile
from parallel_mdvrp.model.support.words import quoted


def files_by_profile(options: InstanceOptions) -> dict[str, dict[str, str]]:
    """By its folded name: the values of the options `matrix` and `durations` for it."""
    files: dict[str, dict[str, str]] = {}
    for option, plain in PROFILE_OPTIONS.items():
        for name, path in named_values(option, getattr(options, option)):
            files.setdefault(folded(name), {})[plain] = path
    return files


def profile_names(
    fleet: Table | None, roster: Roster | None, options: InstanceOptions
) -> list[str]:
    """Of each listed vehicle: by its column of profiles, or else by its name or type."""
    names, column = (
        [""] * len(roster.names if roster else ()),
        fleet and fleet.columns.get("profile"),
    )
    own = list(map(folded, column.texts)) if column else []
    for name in files_by_profile(options) | chosen_for(options):
        rows = [row for row, text in enumerate(own) if text == name] or (
            roster and roster.rows.get(name)
        )
        if not rows:
            known = quoted(
                list(dict.fromkeys([*filter(None, own), *(roster.names if roster else ())])), 5
            )
            remedy = f"use one of {known}" if known else "list the vehicles with --fleet FILE"
            what = "--roads-for" if name in chosen_for(options) else "a matrix"
            raise InputError(
                f"{what} is given for {name!r}, which is no vehicle's profile, type or name; "
                f"{remedy}"
            )
        for row in rows:
            if names[row]:
                raise InputError(
                    f"a vehicle is both {names[row]!r} and {name!r}; give it one set of matrices"
                )
            names[row] = name
    if options.roads and column:
        return [
            name or text * (tidy(text) not in BLANKS)
            for name, text in zip(names, column.texts, strict=True)
        ]
    return names


def read_profiles(
    places: Places, usual: Roads, options: InstanceOptions, assume: Notify
) -> dict[str, Profile]:
    """A place that some vehicles cannot reach is left to the others."""
    profiles = {}
    for name, files in files_by_profile(options).items():
        own = replace(
            options,
            matrix=files.get("matrix"),
            durations=files.get("durations"),
            allow_unserved=True,
            roads=None,
            roads_for=(),
        )
        roads = read_matrices(places, own, assume, own=usual.distances)
        if "matrix" in files and (roads.length is Length.TRAVEL_TIME) != (
            usual.length is Length.TRAVEL_TIME
        ):
            raise InputError(
                f"{files['matrix']}: some vehicles would have distances and others only travel "
                "times; give all the same kinds of matrix, or give times with --durations-for"
            )
        distances = None if roads.distances is usual.distances else roads.distances
        profiles[name] = Profile(distances=distances, durations=roads.durations)
    return profiles
