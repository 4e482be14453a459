"""Every field of every table. A new field is a row here."""

from enum import Enum, StrEnum, auto
from typing import NamedTuple


class Role(StrEnum):
    """What the rows of a table are. An option addresses one table as in `fleet.capacity`."""

    STOPS = "stops"
    DEPOTS = "depots"
    FLEET = "fleet"
    CALLS = "calls"


class Kind(Enum):
    """What the values of a field are like. `kinds.py` has the test of each."""

    ANY, KEY, SERIAL, NAME, ROLE, MARK, FLAG, POSITION = (auto() for _ in range(8))
    LOAD, COUNT, NUMBER, DISTANCE, MONEY, PRIZE, PRIORITY = (auto() for _ in range(7))
    TIME, WINDOW, STAY, LENGTH, DAY = (auto() for _ in range(5))
    PLACE, DEPOT, VEHICLE, ORDER, VARIED, RECORD, REMARK = (auto() for _ in range(7))


RULES = {
    Kind.LOAD: "a load",
    **dict.fromkeys((Kind.TIME, Kind.WINDOW, Kind.STAY), "a time"),
    **dict.fromkeys((Kind.LENGTH, Kind.DISTANCE, Kind.COUNT, Kind.NUMBER), "a limit"),
    Kind.MONEY: "a cost",
}
"""The kinds of value that bind a plan, and what a message calls them."""


class Field(NamedTuple):
    """A heading names it if it has the words of a synonym, and none but idle ones besides.

    Commas separate synonyms, slashes the words that can take each other's place, and bars the
    better synonyms from the weaker. The words are those of `words.CONCEPTS`, in any order.
    """

    name: str
    tables: tuple[Role, ...]
    kind: Kind
    synonyms: str
    beside: str = ""
    """Words that add nothing to this field's headings; a star stands for any."""


_S, _D, _V, _CALLS = ((role,) for role in Role)
_PLACES, _FLEETS, _ALL = _S + _D, _D + _V, _S + _D + _V
_AXES = {"x": "x/easting", "y": "y/northing", "latitude": "latitude | breite"}
_AXES["longitude"] = "longitude | lange"
_AXIS = "/".join(_AXES)
_LOADS = "weight/volume/pallet/kg/goods"
_OF_LOADS = f"{_LOADS} quantity load demand space"
_OF_CAPACITY = f"{_OF_LOADS} max capacity *"
_OF_TIMES = "time arrival window shift work available"
_OF_ROUTES = "route tour day daily travel driving"
_OF_COSTS = "cost driver fuel running labour labor operating travel pro"
_OF_PLACES = "depot base based home garage location place origin stop id code name assigned to"
_WHEN = "time date on arrival"
_PICKUP, _BREAK = "pickup/collect", "break/lunch/pause/rest"
_NTH = {"second": "2/second", "third": "3/third"}
_EARLY, _LATE = "open/earliest/start/from/ready", "close/latest/end/to/by/deadline"
_TYING = "allowed assigned permitted compatible eligible fixed default only id code name no to by"

FIELDS = (
    Field("id", _PLACES, Kind.KEY, "id/identifier | no/code/ref/reference/kundennummer/kundennr"),
    Field("id", _PLACES, Kind.SERIAL, "| | customer/stop/location/order/index"),
    Field("id", _D, Kind.SERIAL, "| | depot"),
    Field("name", _PLACES, Kind.NAME, "name/nombre | title/company/kunde/cliente"),
    Field("name", _PLACES, Kind.NAME, "| | customer/stop/location/place"),
    Field("name", _D, Kind.NAME, "| | depot"),
    Field("type", _PLACES, Kind.ROLE, "type/role | art/category"),
    Field("depot", _S, Kind.MARK, "depot is/flag | depot"),
    *(Field(axis, _PLACES, Kind.POSITION, said) for axis, said in _AXES.items()),
    *(Field(axis, _V, Kind.POSITION, said, f"{_OF_PLACES} start") for axis, said in _AXES.items()),
    *(Field(f"end_{axis}", _V, Kind.POSITION, f"end/return {axis}", _OF_PLACES) for axis in _AXES),
    *(Field(axis, _PLACES, Kind.POSITION, f"| to/end {axis}") for axis in _AXES),
    *(Field(f"pickup_{axis}", _S, Kind.POSITION, f"{_PICKUP} {axis}", "up") for axis in _AXES),
    *(Field(f"pickup_{a}", _S, Kind.VARIED, f"from/origin/source/start {a}") for a in _AXES),
    Field(
        "pickup_opens",
        _S,
        Kind.TIME,
        f"{_PICKUP} {_EARLY}/after | {_PICKUP} time/at",
        f"up {_OF_TIMES}",
    ),
    Field("pickup_closes", _S, Kind.TIME, f"{_PICKUP} {_LATE}/before/due", f"up {_OF_TIMES}"),
    Field("pickup_window", _S, Kind.WINDOW, f"{_PICKUP} window/time/hour", f"up {_OF_TIMES}"),
    Field("pickup_service", _S, Kind.STAY, f"{_PICKUP} service/duration", "up time duration"),
    Field("shipment", _S, Kind.ANY, "pair/paired/sibling", "id no ref with"),
    Field(
        "max_ride", _S, Kind.LENGTH, "max ride/transit/board/onboard/aboard", "time duration on in"
    ),
    Field("setup", _S, Kind.STAY, "setup/parking/rustzeit, set up", "time duration"),
    Field("reload", _D, Kind.FLAG, "reload/reloading/refill", "allowed can may is here"),
    Field("tip", _D, Kind.FLAG, "tip/tipping/dump/landfill/disposal", "allowed can may is here"),
    Field("open_route", _V, Kind.FLAG, "open", "route end ended"),
    Field("returns", _V, Kind.FLAG, "return/roundtrip, round trip", f"{_OF_PLACES} start"),
    Field("available", _V, Kind.FLAG, "available/availability/active/enabled/status, in service"),
    Field("unavailable", _V, Kind.FLAG, "unavailable/inactive, out service, off road"),
    Field("depot", _V, Kind.PLACE, "depot/base/home/garage/location/origin/stop", _OF_PLACES),
    Field("depot", _V, Kind.PLACE, "| start/from/departure", _OF_PLACES),
    Field("end", _V, Kind.PLACE, "| end/return/destination", _OF_PLACES),
    Field("demand", _S, Kind.LOAD, "demand | quantity/load/delivery | weight/volume/kg"),
    Field("demand", _S, Kind.LOAD, "| | pallet/amount/size/units | goods, capacity need", "space"),
    Field("pickup", _S, Kind.LOAD, "pickup/collect/return", f"{_OF_LOADS} amount up"),
    Field("service", _PLACES, Kind.STAY, "service | stop time/duration/length", "time duration on"),
    Field("service", _PLACES, Kind.STAY, "| duration | unloading/unload/dwell", "time duration"),
    Field("service", _PLACES, Kind.STAY, "| | handling/servicing/standzeit, stop on", "time"),
    Field("opens", _ALL, Kind.TIME, "open/earliest, ready time, not before", f"{_OF_TIMES} start"),
    Field("opens", _ALL, Kind.TIME, "window start/early/min, from time/open/window", _OF_TIMES),
    Field("opens", _ALL, Kind.TIME, "| ready/early/start/from/von | after", _OF_TIMES),
    Field("opens", _V, Kind.TIME, "| departure", f"{_OF_TIMES} earliest"),
    Field("closes", _ALL, Kind.TIME, "close/latest/deadline, due time", f"{_OF_TIMES} start"),
    Field("closes", _ALL, Kind.TIME, "window end/late/max, to time/open/window", _OF_TIMES),
    Field("closes", _ALL, Kind.TIME, "| due/late/end/to, due date/by | before/by", _OF_TIMES),
    Field("closes", _ALL, Kind.TIME, "| open end, not after", _OF_TIMES),
    Field("closes", _V, Kind.TIME, "| return, latest end", f"{_OF_TIMES} latest by"),
    Field("window", _ALL, Kind.WINDOW, "window | open/hour/time/shift/appointment", _OF_TIMES),
    *(
        Field(f"{nth}_{name}", _PLACES, kind, f"{words} {number}", _OF_TIMES)
        for nth, number in _NTH.items()
        for name, kind, words in (
            ("opens", Kind.TIME, _EARLY),
            ("closes", Kind.TIME, _LATE),
            ("window", Kind.WINDOW, "window/open/hour"),
        )
    ),
    Field(
        "closed",
        _PLACES,
        Kind.WINDOW,
        "closed/closure/mittagspause",
        "for lunch between time break",
    ),
    Field("closed", _S, Kind.WINDOW, "lunch", "time break hour"),
    Field("closed_from", _PLACES, Kind.TIME, "closed/closure from/start", "for lunch time"),
    Field("closed_until", _PLACES, Kind.TIME, "closed/closure to/end", "for lunch time"),
    Field("break", _FLEETS, Kind.ANY, _BREAK, "break driver rule length duration time"),
    Field("break_after", _FLEETS, Kind.LENGTH, f"{_BREAK} after/every", "work driving time"),
    Field("break_window", _FLEETS, Kind.WINDOW, f"{_BREAK} window/between", "break time"),
    Field(
        "break_opens",
        _FLEETS,
        Kind.TIME,
        f"{_BREAK} earliest/start/from",
        "break start window time",
    ),
    Field(
        "break_closes", _FLEETS, Kind.TIME, f"{_BREAK} latest/end/to/by", "break start window time"
    ),
    Field("max_overtime", _FLEETS, Kind.LENGTH, "overtime max/allowed | overtime hour/min", "time"),
    Field(
        "max_travel_time",
        _FLEETS,
        Kind.LENGTH,
        "max driving/drive/travel time/hour/duration/min",
        "day daily",
    ),
    Field("vehicles", _FLEETS, Kind.COUNT, "fleet, fleet size, count vehicle, vehicles", "max"),
    Field("vehicles", _V, Kind.COUNT, "count/quantity/available/nombre/units", "no units"),
    Field("depot_capacity", _D, Kind.LOAD, "depot/total/storage capacity", f"{_OF_LOADS} max"),
    Field("depot_capacity", _D, Kind.LOAD, "| total load, stock/supply", f"{_OF_LOADS} max"),
    Field("capacity", _FLEETS, Kind.LOAD, "vehicle capacity | capacity/payload", _OF_CAPACITY),
    Field("capacity", _FLEETS, Kind.LOAD, f"| max load | max {_LOADS}", _OF_CAPACITY),
    Field("capacity", _V, Kind.LOAD, f"| | | {_LOADS}/load/demand", _OF_LOADS),
    Field("max_duration", _FLEETS, Kind.LENGTH, "max duration/time/hour", "route tour day work"),
    Field("max_duration", _FLEETS, Kind.LENGTH, "route duration | work hour"),
    Field("max_duration", _FLEETS, Kind.LENGTH, "| shift", "max length duration time"),
    Field("max_distance", _FLEETS, Kind.DISTANCE, "max distance/km", _OF_ROUTES),
    Field("max_distance", _FLEETS, Kind.DISTANCE, "range/reichweite, max mileage", "max driving"),
    Field("max_distance", _FLEETS, Kind.DISTANCE, "max route/tour length"),
    Field("max_stops", _FLEETS, Kind.NUMBER, "max stop/customer/delivery/order/job", _OF_ROUTES),
    Field("fixed_cost", _V, Kind.MONEY, "fixed/fix/fixkosten/activation", f"{_OF_COSTS} day daily"),
    Field("fixed_cost", _V, Kind.MONEY, "cost/eur/per day/daily/tag/use/route/tour", _OF_COSTS),
    Field("distance_cost", _V, Kind.MONEY, "cost/eur/per km/distance/mileage", _OF_COSTS),
    Field("distance_cost", _V, Kind.MONEY, "cost variable", f"{_OF_COSTS} km"),
    Field("time_cost", _V, Kind.MONEY, "cost/eur/per hour/min/time/duration", f"{_OF_COSTS} hour"),
    Field(
        "travel_time_cost",
        _V,
        Kind.MONEY,
        "driving/drive cost/eur/per hour/min/time",
        f"{_OF_COSTS} per hour",
    ),
    Field(
        "overtime_cost", _V, Kind.MONEY, "overtime cost/eur/per/pay", f"{_OF_COSTS} per hour min"
    ),
    Field("overtime_factor", _V, Kind.NUMBER, "overtime factor/multiplier"),
    Field("speed_factor", _V, Kind.NUMBER, "speed factor/multiplier"),
    Field("profile", _V, Kind.ANY, "profile | mode", "routing travel transport"),
    Field("speed", _V, Kind.NUMBER, "speed", "km hour min travel driving"),
    Field("skills", _ALL, Kind.ANY, "skill", "need vehicle driver set equipment special"),
    Field("name", _V, Kind.NAME, "name/vehicle/fleet | id/code/ref/vehicles, vehicle/fleet no"),
    Field("name", _V, Kind.NAME, "| | plate/registration/reg/kennzeichen", "licence no count"),
    Field("name", _V, Kind.NAME, "| | | type/class/category/model/art | driver", "name id no code"),
    Field("order_type", _S, Kind.ORDER, "type/action/job/operation/activity/service/art", "*"),
    Field("order_type", _S, Kind.ORDER, "category/direction/pickup/collect/pd/dp, p d", "*"),
    Field("allowed_vehicles", _S, Kind.VEHICLE, "vehicle/vehicles/fleet", f"{_TYING} type class"),
    Field("allowed_vehicles", _S, Kind.VEHICLE, "| driver/assigned/allowed/eligible", _TYING),
    Field("locked", _S, Kind.ANY, "locked/lock/pinned", "is to"),
    Field("sequence", _S, Kind.NUMBER, "sequence/seq", "no route"),
    Field("assigned_depot", _S, Kind.DEPOT, "depot", f"{_TYING} home serving served from source"),
    Field("assigned_depot", _S, Kind.DEPOT, "| assigned/branch/plant/facility/base/origin", _TYING),
    Field("prize", _S, Kind.PRIZE, "prize/penalty/profit/reward/pramie", "cost if for not served"),
    Field("prize", _S, Kind.PRIZE, "cost/penalty skip/skipped/skipping", "cost if"),
    Field("prize", _S, Kind.PRIZE, "cost/penalty unserved/unassigned/dropped/missed", "cost if"),
    Field("optional", _S, Kind.ANY, "optional", "is"),
    Field("required", _S, Kind.FLAG, "need/mandatory/compulsory/must", "is serve served be"),
    Field("priority", _S, Kind.PRIORITY, "priority/prio/prioritat/urgency/urgent", "level is"),
    Field("rank", _S, Kind.NUMBER, ""),
    Field("release", _S, Kind.TIME, "release/released/freigabe", "time date from"),
    Field("release", _S, Kind.TIME, "goods/depot ready/available", "time date from"),
    Field("day", _CALLS, Kind.ANY, "day | date/datum/tag/jour/dia/fecha", "call request id no"),
    Field("customer", _CALLS, Kind.ANY, "customer/kunde/cliente/stop | id | name", "id no"),
    Field("time", _CALLS, Kind.ANY, "time/timestamp/zeit/uhrzeit/heure/hora", "call request date"),
    Field("time", _CALLS, Kind.ANY, "| called/ordered/requested, call/order/request at | at"),
)

OF_PICKUPS = tuple(dict.fromkeys(each.name for each in FIELDS if each.name.startswith("pickup_")))
"""Those of the first of a row's two places."""

UNPLANNED = (
    Field("precedence", _S, Kind.ANY, "precedence/predecessor/successor"),
    Field("a lock", _S, Kind.ANY, "| | locked/lock/pinned"),
    Field("a ban", _S, Kind.ANY, "forbidden/excluded/banned/not vehicle/vehicles/depot/driver"),
    Field("shipments", _S, Kind.ANY, f"| | {_PICKUP} {_AXIS}/address/street/city/location/zip"),
    Field("shipments", _S, Kind.ANY, f"| | {_PICKUP} postcode/id/index, pair/paired/sibling"),
    Field(
        "a further window", _ALL, Kind.ANY, "| | window/open/close/earliest/latest 2/3/4, closed"
    ),
    Field("breaks", _ALL, Kind.ANY, "| | break/lunch/pause"),
    Field("overtime", _FLEETS, Kind.ANY, "| | overtime"),
    Field("a rule for reloading", _FLEETS, Kind.ANY, "| | reload/refill/tip/tipping"),
)
"""Rules that no field has taken. To mention one is enough, but for a remark."""
LIKELY_FIELDS = {
    "a lock": ("locked",),
    "shipments": ("shipment",),
    "a further window": ("closed", "second_window", "third_window"),
    "breaks": ("break", "closed"),
    "overtime": ("max_overtime", "overtime_cost"),
    "a rule for reloading": ("reload", "tip"),
}
"""For those of them that can be planned."""

EQUIPMENT = "a demand on the vehicle"
HINTS = (
    Field("a time", _ALL, Kind.NUMBER, "time/hour/min/wait/waiting/arrival/arrive/departure"),
    Field("a time", _ALL, Kind.NUMBER, "setup/loading/cutoff/appointment/zeit/dauer/tijd/heure"),
    Field("a limit", _ALL, Kind.NUMBER, "max/restriction/range/speed/capacity/payload"),
    Field("a limit", _D, Kind.NUMBER, f"{_LOADS}/quantity/load, vehicle/vehicles no"),
    Field("pickups", _S, Kind.ANY, "pickup"),
    Field("a load", _S, Kind.NUMBER, "pallet/weight/volume/quantity no"),
    Field("a cost", _PLACES, Kind.NUMBER, "cost fixed/km/distance/hour/min/vehicle/day"),
    Field("a cost", _V, Kind.NUMBER, "cost/eur"),
    Field(EQUIPMENT, _S, Kind.ANY, "cold/lift/liftgate/taillift/hazmat/adr/crane/skill/equipment"),
    Field(EQUIPMENT, _S, Kind.ANY, "capability/qualification/ausstattung/vehicle/vehicles/driver"),
    Field("a day", _S, Kind.DAY, "day/date/weekday/datum", "due service collect pickup week"),
)
"""These name no field, but tell what values are that do not show it themselves."""

ASIDES = (
    Field("a record", _ALL, Kind.RECORD, "order/job date/time/timestamp, city/town/timestamp"),
    Field("a record", _ALL, Kind.RECORD, "created/updated/modified/exported/printed", _WHEN),
    Field("a record", _ALL, Kind.RECORD, "placed/entered/received/ordered/booked", _WHEN),
    Field("a record", _ALL, Kind.RECORD, "invoice/payment/expiry/last/eta/actual", _WHEN),
    Field("a record", _ALL, Kind.RECORD, "amount collect, total duration", "to"),
    Field("a record", _S, Kind.RECORD, "best before, birthday/since/born", "open date"),
    Field("a record", _V, Kind.RECORD, "gross/empty/tare weight"),
    Field("a remark", _ALL, Kind.REMARK, "note/comment/remark/instruction/description/memo/info"),
    Field("a remark", _ALL, Kind.REMARK, "phone/telephone/telefon/tel/mobile/fax/contact/address"),
    Field("a remark", _ALL, Kind.REMARK, "street/zip/zipcode/postcode/postal/po/country/bemerkung"),
    Field("a remark", _ALL, Kind.REMARK, "id/code/ref/no/sku/barcode/tracking/rating/score/year"),
    Field("a remark", _PLACES, Kind.REMARK, "value/sale/revenue/invoice/payment/eur/cost/status"),
    Field("a remark", _PLACES, Kind.REMARK, "credit max, lead/actual/last time, distance depot"),
    Field("a remark", _V, Kind.REMARK, "purchase/insurance/center/centre/vin/odometer/mileage"),
    Field("a remark", _V, Kind.REMARK, "fuel/tank/battery/seat capacity, fuel/tank/seat/engine/co"),
    Field("a remark", _V, Kind.REMARK, "purchase/insurance cost/eur, make/brand/emission/tare"),
)
"""What binds no plan. A record is taken for no field, and a remark outweighs any one word."""

OWNERS = {
    Role.STOPS: "customer kunde cliente stop order delivery location coord",
    Role.DEPOTS: "depot customer stop delivery location coord",
    Role.FLEET: "vehicle vehicles fleet delivery coord",
    Role.CALLS: "order",
}
"""Words that only say whose column it is."""
FILLERS = (
    "depot destination dest ship job address total gross net need requested planned estimated est "
    "expected avg average available allowed of in per the at off utc local since midnight decimal "
    "dd timestamp count"
)
"""Words that add nothing to a heading over numbers."""
VAGUE = {
    "amount",
    "size",
    "delivery",
    "from",
    "to",
    "by",
    "return",
    "after",
    "before",
    "late",
    "due",
}
"""With a filler or an unknown word, these mean something else: "Total amount", "Ship to"."""
