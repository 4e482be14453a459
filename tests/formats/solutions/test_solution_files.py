import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.files import SOLUTION_SUFFIXES, read_solution, write_solution
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.vehicles import Reloads
from tests.samples import CORDEAU, SOLUTIONS, VRPLIB, edited, parsed, saved

JSON, RES, SOL = SOLUTIONS.values()


def loaded(folder, text, instance_text=CORDEAU):
    instance = parsed(folder, instance_text)
    return instance, read_solution(saved(folder, text, "solution"), instance)


@pytest.mark.parametrize(
    "text",
    [
        *SOLUTIONS.values(),
        JSON.replace('"4"', "4").replace('"1"', "1"),
        "26\n1 1 17.5 10 4 1 2 4\n2 1 12 7 5 3 5",
        "26\n1\t1\t17.5\t10\t1\t1 2\n2\t1\t12\t7\t2\t3",
        "26\n1 1 17.5 10 1 2\n2 1 12 7 3",
        "ROUTE 1 :\t2\t3\nroute #3: 4\ncost: 26000\nTime 3.1",
        "Route #1: 0 2 3 0\nRoute #2: 1 4 1\n",
        "Route #1: 2 3\nRoute #2: 4\nDepots: 0 1\nCost: 26",
        "Route #1: 0 1\nRoute #3: 2\nCost 26",
    ],
)
def test_each_layout_gives_the_same_routes(tmp_path, text):
    _, solution = loaded(tmp_path, text)
    assert [(route.depot, route.stops) for route in solution.routes] == [
        ("4", ("1", "2")),
        ("5", ("3",)),
    ]
    assert solution.cost == 26


@pytest.mark.parametrize(
    ("text", "old", "new", "violation"),
    [
        (RES, "26.00", "25.99", "the stated cost is 25.99"),
        (RES, "0 1 2 0", "0 1 0", "customer '2' is not visited"),
        (RES, "0 1 2 0", "0 1 2 1 0", "customer '1' is visited 2 times"),
        (RES, "0 1 2 0", "0 1 2 9 0", "unknown stop '#9'"),
        (RES, "0 1 2 0", "0 1 0 2 0", "stops at depot '4'"),
        (RES, "0 1 2 0", "4 1 2 5", "stops at depot '5'"),
        (RES, "2 1 12", "3 1 12", "'#3' is not a depot"),
        (RES, "2 1 12", "0 1 12", "'#0' is not a depot"),
        (SOL, "Cost 26", "Cost 26001", "the stated cost is 26001"),
        (SOL, "#1: 2 3", "#1: 2 3 77", "unknown stop '#77'"),
        (SOL, "#1: 2 3", "#1: 2 3 4", "load 17 is over the capacity of 10 by 7"),
        (JSON, "26", "NaN", "the stated cost is nan"),
        (JSON, '"depot": "5"', '"depot": "3"', "'3' is not a depot"),
    ],
    ids=lambda value: value[:12],
)
def test_a_broken_solution_is_read_and_fails_the_check(tmp_path, text, old, new, violation):
    verdict = check(*loaded(tmp_path, edited(text, old, new)))
    assert violation in "\n".join(verdict.violations)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (JSON[:40], "line 1: not valid JSON"),
        ("[" * 100_000, "too deep"),
        ('{"cost": 1}', 'list of "routes"'),
        (CORDEAU, "not a solution"),
        ("26\n1 1 17.5", "line 2: the load is missing"),
        (SOL.replace("2 3", "2 x"), "line 1: a stop is 'x'"),
        (SOL.replace("2 3", "2\n3"), "line 2: a route must be one line"),
        (SOL.replace("#3", "#5"), "where vehicle 5 is based"),
    ],
    ids=range(8),
)
def test_what_is_no_solution_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"solution: .*{cause}"):
        loaded(tmp_path, text)


def test_a_route_sheet_is_a_solution_too(tmp_path):
    instance = parsed(tmp_path, CORDEAU)
    sheet = saved(tmp_path, "depot,vehicle,id\n4,1,1\n4,1,2\n5,2,3\n", "plan.csv")
    assert read_solution(sheet, instance).tours(instance) == ((0, 2, 3), (1, 4))


def test_a_depot_is_never_guessed(tmp_path):
    with pytest.raises(InputError, match="where vehicle 1 is based"):
        loaded(tmp_path, SOL, VRPLIB)


@given(st.data(), st.integers(1, 3), st.integers(0, 6), st.sampled_from([7, float("inf")]))
def test_written_solutions_read_back(tmp_path, data, depots, customers, vehicles):
    nodes = range(depots + customers)
    numbers = data.draw(st.permutations([str(node + 1) for node in nodes]))
    ids = data.draw(st.sampled_from([numbers, [f'=é "{node}' for node in nodes]]))
    points = [(node**1.5, node % 3) for node in nodes]
    rules = {"ids": ids, "vehicles": vehicles, "reloads": Reloads(tuple(range(depots)))}
    instance = Instance.from_arrays(points[:depots], points[depots:], **rules)
    tours = []
    for customer in data.draw(st.permutations(nodes[depots:])):
        depot, step = data.draw(st.integers(0, depots - 1)), data.draw(st.integers(0, 2))
        if not tours or step == 0:
            tours.append(())
        tours[-1] += (depot, customer) if not tours[-1] or step == 1 else (customer,)
    solution = Solution.from_tours(instance, tours)
    for suffix in SOLUTION_SUFFIXES:
        write_solution(path := tmp_path / f"out{suffix}", solution, instance)
        back = read_solution(path, instance)
        assert (back.tours(instance), back.cost) == (solution.tours(instance), solution.cost)


def test_an_invalid_solution_is_not_written(tmp_path):
    instance, solution = loaded(tmp_path, RES.replace("1 2 0", "1 0"))
    with pytest.raises(InputError, match="customer '2' is not visited"):
        write_solution(tmp_path / "out.res", solution, instance)
    assert not (tmp_path / "out.res").exists()


def test_all_published_solutions_pass(public_data):
    paths = sorted(public_data("cordeau-solutions").glob("*.res"))
    assert len(paths) == 33
    for path in [*paths, public_data("wild") / "ntnu-course/p01.res"]:
        instance = read(public_data("cordeau") / path.stem)
        verdict = check(instance, read_solution(path, instance))
        assert verdict.violations == (), path
        assert verdict.cost > instance.best_known - 0.01, path
