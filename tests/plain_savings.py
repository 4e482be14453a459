"""The savings method on lists, slow and obvious."""

from itertools import combinations

from parallel_mdvrp.model.route_faults import tour_faults


def merges(instance, depot, chains):
    """Every feasible merge as (saving, the chains after it), the greatest saving first."""
    found, distance = [], instance.distance
    for one, other in combinations(chains, 2):
        rest = [chain for chain in chains if chain not in (one, other)]
        for head in {one, one[::-1]}:
            for tail in {other, other[::-1]}:
                if not any(tour_faults(instance, (depot, *head, *tail))):
                    saving = distance(depot, head[-1]) + distance(depot, tail[0])
                    found.append((saving - distance(head[-1], tail[0]), [*rest, head + tail]))
    return sorted(found, reverse=True)


def savings_tours(instance, depot, customers, widths=(1,)):
    """Each merge is the first of the best sequence in a tree with these widths."""

    def outlook(chains, widths):
        options = merges(instance, depot, chains)[: widths[0]] if widths else []
        return [(saving + most(after, widths[1:]), after) for saving, after in options]

    def most(chains, widths):
        return max((saving for saving, _ in outlook(chains, widths)), default=0.0)

    chains = [(customer,) for customer in customers]
    while options := outlook(chains, widths):
        chains = max(options, key=lambda option: round(option[0], 7))[1]
    return undirected((depot, *chain) for chain in chains)


def undirected(tours):
    return sorted((tour[0], *min(tour[1:], tour[:0:-1])) for tour in tours)
