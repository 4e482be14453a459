"""Which map or server, and which profile, each vehicle goes by."""

import os
import re
from pathlib import Path

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions, named_values
from parallel_mdvrp.formats.streets.maps import MAP_SUFFIXES, Map
from parallel_mdvrp.formats.streets.servers import Server, server_address
from parallel_mdvrp.formats.streets.service import Service
from parallel_mdvrp.formats.tables.values.lists import folded
from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.parts.streets import Router, is_server
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.vehicles import VehicleType

_WORDS = {
    "car": re.compile(r"\b(?:cars?|vans?|auto|driving|motor ?(?:bike|cycle)s?)\b"),
    "bicycle": re.compile(
        r"(?:bike|bicycle|fahrrad|lastenrad|fiets|\bv[eé]lo)s?\b|\bcycl(?:e|ing)\b"
    ),
    "foot": re.compile(r"\b(?:on foot|walking|pedestrian)\b|\A(?:foot|walk)\Z"),
}


def open_service(router: Router, notify: Notify) -> Service:
    return Server(router) if is_server(router.source) else Map(router, notify)


def chosen_for(options: InstanceOptions) -> dict[str, str]:
    """The values of --roads-for, by their folded names."""
    return {folded(name): value for name, value in named_values("roads_for", options.roads_for)}


def routers_of(vehicles: list[VehicleType], options: InstanceOptions) -> list[Router]:
    source, chosen = _source(os.fspath(options.roads or "")), chosen_for(options)
    names = [[folded(each.profile), folded(each.name)] for each in vehicles]
    if unknown := [name for name in chosen if not any(name in own for own in names)]:
        raise InputError(f"--roads-for names {unknown[0]!r}, which is no vehicle's profile or name")
    choices = [next((chosen[name] for name in own if name in chosen), "") for own in names]
    routers = [_router(source, *pair) for pair in zip(vehicles, choices, strict=True)]
    # A server has one profile, whichever a request names.
    plain = (router for router, own in zip(routers, choices, strict=True) if not is_server(own))
    if is_server(source) and (profiles := sorted({each.profile for each in plain}))[1:]:
        pairs = zip(vehicles, routers, strict=True)
        other = next(each for each, router in pairs if router.profile != "car")
        raise InputError(
            f"the vehicles go by {quoted(profiles)}, but an OSRM server knows one profile; "
            f"give a server for the others, as in --roads-for '{other.profile or other.name}=URL'"
        )
    return routers


def _source(text: str) -> str:
    if is_server(text):
        return server_address(text)
    if not text.lower().endswith(MAP_SUFFIXES):
        raise InputError(
            f"--roads is {text!r}; give a map such as city.osm.pbf, or an address that begins "
            "with http:// or https://"
        )
    return str(Path(text).absolute())


def _router(source: str, vehicle: VehicleType, choice: str) -> Router:
    if is_server(choice):
        profile = _profile_in(vehicle.profile) or _profile_in(vehicle.name) or "car"
        return Router(server_address(choice), profile)
    if choice.lower().endswith(".lua"):
        if is_server(source):
            raise InputError(f"{choice} applies to a map, and --roads names a server; give a URL")
        return Router(source, str(Path(choice).absolute()))
    if not (stated := choice or vehicle.profile):
        return Router(source, _profile_in(vehicle.name) or "car")
    if not (profile := _profile_in(stated)):
        name = vehicle.profile or vehicle.name
        raise InputError(
            f"OSRM has no profile {stated!r}; add --roads-for '{name}=car', or in place of car: "
            "bicycle, foot, a .lua file or a server's URL"
        )
    return Router(source, profile)


def _profile_in(text: str) -> str:
    return next(
        (name for name, words in _WORDS.items() if words.search(tidy(text).replace("_", " "))), ""
    )
