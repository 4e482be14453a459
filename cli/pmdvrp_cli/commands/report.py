from dataclasses import replace
from typing import Annotated

import typer

from pmdvrp_cli.analysing import Probability, Request, Target, with_request

_IN_TERMINAL = ("results", "time", "curve")


@with_request
def command(
    request: Request,
    clock: Annotated[
        str, typer.Option(metavar="cpu|wall", help="The clock of the views of gap against time.")
    ] = "cpu",
    target: Target = None,
    probability: Probability = 0.9,
) -> None:
    """Show the gap against time, and write every analysis as one HTML file.

    Example: pmdvrp report latest --view time --out time.pdf
    """
    from parallel_mdvrp.analysis.catalog import REPORT
    from parallel_mdvrp.analysis.output.saving import usual_place

    answer = request.answer(REPORT, clock=clock, target=target, probability=probability)
    if not (request.out or request.views or request.formats or request.as_json):
        request = replace(request, out=usual_place(answer.study, "report.html"))
    request.tell(answer, leaving_out=[name for name in REPORT if name not in _IN_TERMINAL])
