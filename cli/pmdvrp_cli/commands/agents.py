from pmdvrp_cli import analysing as shared


def command(
    runs: shared.Runs = None,
    target: shared.Target = None,
    probability: shared.Probability = 0.9,
    instances: shared.Instances = None,
    views: shared.Views = None,
    out: shared.Out = None,
    formats: shared.Formats = None,
    as_json: shared.Json = False,
) -> None:
    """Show what more agents and more time buy.

    Example: pmdvrp agents latest --target 0.5
    """
    usual = ["curve", "method-curve", "surface", "pool", "team"]
    usual += [] if target is None else ["time-to-target", "speed-up", "target"]
    answer = shared.ask(runs, instances, views, usual, target=target, probability=probability)
    shared.tell(answer, out, formats, as_json=as_json)
