"""A plan as a table, with a row for every call of every vehicle and for every unserved stop.

A column that an instance has no use for is left out.
"""

import math
from collections.abc import Iterator, Sequence

from parallel_mdvrp.formats.solutions.costs import has_cost_parts, has_prizes, plan_costs
from parallel_mdvrp.formats.solutions.journeys import (
    FINAL,
    Action,
    Call,
    Journey,
    Rest,
    amounts_at,
    journeys,
    load_titles,
    other_end,
    unserved_nodes,
)
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.sheets.sheet import Cell
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import clock_text
from parallel_mdvrp.model.unserved import has_optional
from parallel_mdvrp.model.vehicles import overtime_limit

Record = dict[str, Cell]
"""The filled cells of a row, by heading."""
_ROUTE_COSTS = ("distance_cost", "time_cost", "fixed_cost")
_RESERVED = {"depot", "vehicle", "vehiclename", "vehicletype", "order", "id", "name", "action"}
_RESERVED |= {"demand", "pickup", "load", "distance", "arrival", "start", "departure", "reason"}
_RESERVED |= {
    "x",
    "y",
    "latitude",
    "longitude",
    "cost",
    "lostprize",
    "overtime",
    "otherend",
    "locked",
    "lock",
    *map(key, _ROUTE_COSTS),
}


def sheet_rows(instance: Instance, plan: Solution) -> list[list[Cell]]:
    """With the header, which a plan without routes has too."""
    records: list[Record] = []
    for journey in journeys(instance, plan):
        calls = list(call_records(instance, journey))
        calls[-1] |= cost_record(journey) | _overtime(journey)
        records += (
            _break_record(instance, journey, at, each) if isinstance(each, Rest) else calls[at]
            for at, each in journey.in_order()
        )
    records += unserved_records(instance, plan)
    header = _header(instance)
    return [list(header), *([record.get(name, "") for name in header] for record in records)]


def cost_rows(instance: Instance, plan: Solution) -> list[list[Cell]]:
    """The totals, for a workbook's second sheet."""
    parts = plan_costs(instance, plan)._asdict() | {"total": plan.cost}
    rows: list[list[Cell]] = [
        [name.replace("_", " "), _rounded(cost)] for name, cost in parts.items()
    ]
    return [["part", "cost"], *rows]


def _header(instance: Instance) -> list[str]:
    amounts = ["demand", *["pickup"] * (amounts_at(instance, 0)[1] is not None), "load"]
    names = ["depot", "vehicle", *(["vehicle_name"] if instance.fleet else [])]
    names += ["order", "id", "name", "action", *["other_end"] * bool(instance.shipments), *amounts]
    names += [f"{amount}: {title}" for title in _several_loads(instance) for amount in amounts]
    names += ["distance", "arrival", "start", "departure", *_position(instance, 0)]
    names += ["overtime"] * any(map(overtime_limit, instance.vehicle_types))
    if has_cost_parts(instance):
        names += [*_ROUTE_COSTS, *(["lost_prize"] if has_prizes(instance) else []), "cost"]
    names += ["reason"] * has_optional(instance)
    carried = instance.carried
    if carried:
        names += [_own(h, "stop") for each in carried.places[::-1] for h in each.columns]
        names += [_own(heading, "vehicle") for heading in carried.vehicles.columns]
    return list(dict.fromkeys(names))


def _own(heading: str, whose: str) -> str:
    """The user's heading, unless a reader would take it for one of the sheet's or of the stops'."""
    return f"{heading} ({whose})" if whose == "vehicle" or key(heading) in _RESERVED else heading


def _carried(instance: Instance, node: int, journey: Journey | None = None) -> Record:
    if not (carried := instance.carried):
        return {}
    record: Record = {_own(h, "stop"): t for h, t in carried.of_place(instance.ids[node]).items()}
    own = carried.of_vehicle(journey.route.depot, journey.route.vehicle) if journey else {}
    return record | {_own(heading, "vehicle"): text for heading, text in own.items()}


def vehicle_record(journey: Journey) -> Record:
    record: Record = {"depot": journey.route.depot, "vehicle": journey.number}
    return record | ({"vehicle_name": journey.route.vehicle} if journey.route.vehicle else {})


def cost_record(journey: Journey) -> Record:
    costs = (*journey.costs, sum(journey.costs))
    return dict(zip((*_ROUTE_COSTS, "cost"), map(_rounded, costs), strict=True))


def call_records(instance: Instance, journey: Journey) -> Iterator[Record]:
    for order, call in enumerate(journey.calls):
        yield {
            **vehicle_record(journey),
            "order": order,
            **_place(instance, call.node, call.action),
            **_amounts(instance, "load", call.loads),
            "distance": _rounded(call.distance),
            **_times(instance, call),
            **_carried(instance, call.node, journey),
        }


def _break_record(instance: Instance, journey: Journey, order: int, rest: Rest) -> Record:
    """It has no id, as it is worked out anew from the order of the stops."""
    shown = clock_text if instance.clock_times else _rounded
    where = "on the way" if rest.node is None else f"at {instance.ids[rest.node]}"
    record: Record = {
        "order": order,
        "name": f"{rest.name} {where}".strip(),
        "action": Action.BREAK.value,
    }
    return (
        vehicle_record(journey)
        | record
        | {"start": shown(rest.start), "departure": shown(rest.end)}
    )


def _overtime(journey: Journey) -> Record:
    return {} if journey.route.overtime is None else {"overtime": _rounded(journey.route.overtime)}


def unserved_records(instance: Instance, plan: Solution) -> Iterator[Record]:
    for node, reason in unserved_nodes(instance, plan).items():
        record = _place(instance, node, Action.UNSERVED)
        if instance.prizes is not None and (prize := instance.prizes.item(node)) < math.inf:
            record |= {"lost_prize": prize, "cost": prize}
        yield record | {"reason": reason} | _carried(instance, node)


def _place(instance: Instance, node: int, action: Action) -> Record:
    name = instance.labels[node] if instance.labels else ""
    record: Record = {"id": instance.ids[node], "name": name, "action": action.value}
    if node >= instance.num_depots:
        delivered, picked = amounts_at(instance, node)
        record |= _amounts(instance, "demand", delivered)
        record |= {} if picked is None else _amounts(instance, "pickup", picked)
        record |= {"other_end": other} if (other := other_end(instance, node)) else {}
    return record | _position(instance, node)


def _several_loads(instance: Instance) -> list[str]:
    return [] if instance.other_demand is None else load_titles(instance)


def _amounts(instance: Instance, what: str, values: Sequence[float]) -> Record:
    """The plain heading always stands for the first load."""
    named = zip(_several_loads(instance), values, strict=False)
    return {what: values[0], **{f"{what}: {title}": value for title, value in named}}


def _times(instance: Instance, call: Call) -> Record:
    times = {"arrival": call.arrival}
    if call.action not in FINAL:
        times |= {"start": call.start, "departure": call.departure}
    shown = clock_text if instance.clock_times else _rounded
    return {name: shown(time) for name, time in times.items()}


def _rounded(value: float) -> float:
    """To three decimals, or to four digits if that keeps more."""
    return round(value, 3) if value >= 1 else float(f"{value:.4g}")


def _position(instance: Instance, node: int) -> Record:
    if instance.coords is None:
        return {}
    across, up = instance.coords[node].tolist()
    geographic = instance.metric is Metric.GREAT_CIRCLE
    return {"latitude": up, "longitude": across} if geographic else {"x": across, "y": up}
