"""pmdvrp check"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from parallel_mdvrp.model.support.gaps import gap_of
from pmdvrp_cli.console import notify, print_json, say
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.plan_summary import plan_lines
from pmdvrp_cli.run_options import Json

if TYPE_CHECKING:
    from parallel_mdvrp.model.instance import Instance
    from parallel_mdvrp.model.solution import Solution


@with_instance_options
def command(
    source: Annotated[str, typer.Argument(metavar="INSTANCE", help="A file or a name.")],
    path: Annotated[str, typer.Argument(metavar="SOLUTION", help="JSON, .res, .sol, CSV or xlsx.")],
    as_json: Json = False,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Recompute a solution's cost and list every rule that it breaks.

    The exit status is 1 if it breaks any. Give the options that it was solved with.

    Example: pmdvrp check p21 p21.res
    """
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.formats.solutions.files import read_solution
    from parallel_mdvrp.model.checker import check
    from parallel_mdvrp.model.locking.amending import as_planned

    instance = read(source, notify=notify, **instance_options)
    solution = read_solution(path, instance, notify)
    instance = as_planned(instance, solution)
    verdict, best = check(instance, solution), instance.best_known
    gap = gap_of(verdict.cost, best) if verdict.feasible else None
    if as_json:
        head = {"instance": instance.name, "cost": verdict.cost, "feasible": verdict.feasible}
        head |= {"gap": gap, "best_known": best, "violations": verdict.violations}
        print_json(head | (_details(instance, solution) if verdict.feasible else {}))
    elif verdict.feasible:
        routes = sum(bool(route.stops) for route in solution.routes)
        against = "" if gap is None else f", gap {gap:z.2f}% to the best known {best:.2f}"
        say(f"{instance.name}: valid; cost {verdict.cost:.2f}, routes {routes}{against}")
        for line in plan_lines(instance, solution):
            say(line)
    else:
        lines = [f"{instance.name}: INVALID; violations: {len(verdict.violations)}"]
        say("\n  ".join([*lines, *verdict.violations]))
    if not verdict.feasible:
        raise typer.Exit(1)


def _details(instance: "Instance", solution: "Solution") -> dict[str, Any]:
    from parallel_mdvrp.formats.solutions.costs import plan_document
    from parallel_mdvrp.formats.solutions.journeys import spelled_out

    document = plan_document(instance, spelled_out(instance, solution))
    return {
        key: document[key]
        for key in ("costs", "unserved", "reasons", "not_considered")
        if key in document
    }
