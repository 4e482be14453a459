from dataclasses import replace
from typing import Annotated

from pmdvrp_cli.analysing import Request, with_request
from pmdvrp_cli.run_options import option

_VIEWS = (
    *("instances", "journal", "methods", "method-tests", "runs", "run-tests"),
    *("published", "points", "grid", "settings", "phases"),
)


@with_request
def command(
    request: Request,
    papers: Annotated[
        bool, option("--papers", None, "Put the papers' own costs into the journal's table.")
    ] = False,
) -> None:
    """Compare methods, runs and parameters, with each other and with the papers.

    Example: pmdvrp compare runs/first runs/second --out table.tex
    """
    answer = replace(request.answer(_VIEWS, papers=papers), for_print="journal")
    request.tell(answer, leaving_out=() if papers else ["journal"])
