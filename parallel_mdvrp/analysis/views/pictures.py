"""Which pictures a view of several instances has."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from parallel_mdvrp.analysis.data.groups import Series
from parallel_mdvrp.analysis.plots.charts import on_one_scale
from parallel_mdvrp.analysis.view import Draw


class Pictures(NamedTuple):
    """A view's main picture, if it has one, and its further pictures by label."""

    draw: Draw | None
    details: dict[str, Draw]


def pictures(
    series: list[Series], title: str, chart: Callable[[list[Series], str], Draw | None]
) -> Pictures:
    """The chart of the headline series and, if there are several instances, one of each."""
    by_instance = defaultdict(list)
    for line in series:
        if line.instance is not None:
            by_instance[line.instance].append(line)
    headlines = [line for line in series if line.headline]
    if len(by_instance) < 2:
        return Pictures(chart(headlines, f"{title}: {', '.join(by_instance)}"), {})
    # Means over different instances do not belong in one picture.
    covered = {tuple(group.case for group in line.groups) for line in headlines}
    overall = f"{title}: mean of {len(by_instance)} instances"
    details = {name: chart(lines, f"{title}: {name}") for name, lines in by_instance.items()}
    return Pictures(
        chart(headlines, overall) if len(covered) == 1 else None,
        on_one_scale({name: draw for name, draw in details.items() if draw}),
    )
