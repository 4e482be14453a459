from pmdvrp_cli.analysing import Probability, Request, Target, with_request


@with_request
def command(request: Request, target: Target = None, probability: Probability = 0.9) -> None:
    """Show what more agents and more time buy.

    Example: pmdvrp agents latest --target 0.5
    """
    usual = ["curve", "method-curve", "surface", "pool", "team"]
    usual += [] if target is None else ["time-to-target", "speed-up", "target"]
    request.tell(request.answer(usual, target=target, probability=probability))
