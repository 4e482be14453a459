"""What a driver can tap: a stop's navigation and its phone numbers."""

import re
from collections.abc import Mapping
from urllib.parse import quote

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

_NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination="
"""The one form that all phones know. The script puts the phone's own in its place."""
_PHONE = re.compile(r"phone|\btel|mobil|\bcell|handy|contact|kontakt", re.IGNORECASE)
_ADDRESS = re.compile(
    r"\A(?!.*mail).*"
    r"(?:add?ress?|street|stra(?:ß|ss)e|\bcity|\btown|\bort\b|post ?code|postal|zip|plz)",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"\+?[\d ()./-]{6,24}")


def navigation_link(instance: Instance, node: int, own: Mapping[str, str]) -> str:
    """To its position, or else to the address in its own columns; empty if it has neither."""
    if instance.coords is not None and instance.metric is Metric.GREAT_CIRCLE:
        longitude, latitude = instance.coords[node].tolist()
        return f"{_NAVIGATION}{latitude:.6f},{longitude:.6f}"
    address = ", ".join(text for heading, text in own.items() if _ADDRESS.match(heading))
    return address and _NAVIGATION + quote(address, safe="", errors="replace")


def phone_link(text: str, heading: str) -> str:
    """Empty unless the cell is one phone number."""
    if not (_PHONE.search(heading) and _NUMBER.fullmatch(text)):
        return ""
    # The 0 of "+44 (0)20" is not dialled from abroad.
    return "tel:" + re.sub(r"[^+\d]", "", text.replace("(0)", "") if "+" in text else text)
