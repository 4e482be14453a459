from typing import Annotated

import typer

from pmdvrp_cli import analysing as shared

_IN_TERMINAL = ("results", "time", "curve")


def command(
    runs: shared.Runs = None,
    views: shared.Views = None,
    instances: shared.Instances = None,
    clock: Annotated[
        str, typer.Option(metavar="cpu|wall", help="The clock of the views of gap against time.")
    ] = "cpu",
    target: shared.Target = None,
    probability: shared.Probability = 0.9,
    out: shared.Out = None,
    formats: shared.Formats = None,
    as_json: shared.Json = False,
) -> None:
    """Show the gap against time, and write every analysis as one HTML file.

    Example: pmdvrp report latest --view time --out time.pdf
    """
    from parallel_mdvrp.analysis.catalog import REPORT
    from parallel_mdvrp.analysis.output.saving import usual_place

    answer = shared.ask(
        runs, instances, views, REPORT, clock=clock, target=target, probability=probability
    )
    if not (out or views or formats or as_json):
        out = usual_place(answer.study, "report.html")
    others = [] if views else [name for name in REPORT if name not in _IN_TERMINAL]
    shared.tell(answer, out, formats, as_json=as_json, leaving_out=others)
