"""The units that files state, in the minutes and kilometres that instances use."""

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats

DEFAULT_SPEED = 40.0
"""In km/h along the straight line, between latitudes and longitudes."""
MINUTES_A_DAY = 1440
TIME_UNITS = {
    **dict.fromkeys(("ms", "millis", "milliseconds"), 1 / 60_000),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunden"), 1 / 60),
    **dict.fromkeys(("seconden", "secondes", "segundos"), 1 / 60),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "minuten", "minutos"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden", "heures", "horas"), 60.0),
    **dict.fromkeys(("uur", "uren"), 60.0),
    **dict.fromkeys(("day", "days"), float(MINUTES_A_DAY)),
}
DISTANCE_UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres", "metros"), 0.001),
    **dict.fromkeys(("km", "kms", "kilometer", "kilometers", "kilometre", "kilometres"), 1.0),
    **dict.fromkeys(("mi", "mile", "miles", "meilen", "millas"), 1.609344),
    **dict.fromkeys(("ft", "feet"), 0.0003048),
    **dict.fromkeys(("yd", "yards"), 0.0009144),
}
LOAD_UNITS = {
    **dict.fromkeys(("kg", "kgs", "kilo", "kilos", "kilograms"), "kg"),
    **dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes"), "t"),
    **dict.fromkeys(("lb", "lbs", "pounds"), "lb"),
    **dict.fromkeys(("l", "ltr", "litre", "litres", "liter", "liters", "dm3"), "l"),
    **dict.fromkeys(("m3", "cbm"), "m3"),
    **dict.fromkeys(("ft3", "cuft"), "ft3"),
    **dict.fromkeys(("gal", "gallons"), "gal"),
    **{unit: unit for unit in ("g", "oz", "ml", "hl", "pallets")},
}
UNIX_UNITS = ("unix", "epoch")
UNIX_SECONDS = (1e9, 4e9)
"""The Unix times from 2001 to 2096."""
_PLACEHOLDERS = [
    *(10.0**power - 1 for power in range(3, 16)),
    *(10.0**power for power in range(5, 16)),
    *(2.0**power - 1 for power in (15, 16, 31, 32)),
]


def is_placeholder(values: Floats) -> Flags:
    """Which values are numbers that people write for "never" or "no limit", such as 9999."""
    return np.isin(values, _PLACEHOLDERS) | (values >= 1e15)
