from collections import Counter

import pytest

from parallel_mdvrp.algorithms.portfolio import AlgorithmMix
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.scheduling.plans import Planner

P12 = read("p12")
WINDOWS = Instance.from_arrays([(0, 0)], [(1, 1)], name="tw", windows=[(0, 9), (0, 9)])


def names(agents, algorithms=(), grids=(), instance=P12, notify=pytest.fail):
    return [
        algorithm.name
        for algorithm, *_ in AlgorithmMix(algorithms, grids).deal(instance, agents, notify)
    ]


def test_the_papers_methods_join_from_eight_agents_and_again_every_64():
    papers = ["brils", "lar-grid", "find", "cgl"]
    assert names(7) == ["sisr"] * 7
    assert names(8) == ["sisr"] * 4 + papers
    assert Counter(names(72)) == {"sisr": 64} | dict.fromkeys(papers, 2)


def test_reloads_bring_in_their_own_method():
    assert "crevier" in names(8, instance=read("p12", reload=True), notify=print)


def test_an_unable_method_is_left_out_with_a_notice_or_refused_by_name():
    notices = []
    assert names(8, instance=WINDOWS, notify=notices.append) == ["sisr"] * 8
    assert "brils" in notices[0] and "time windows" in notices[0]
    with pytest.raises(InputError, match="tw: lar cannot handle time windows"):
        AlgorithmMix(["lar"], ()).require_able(WINDOWS)


@pytest.mark.parametrize(
    ("options", "warned"),
    [
        ({"agents": 8, "iterations": 1000}, True),
        ({"agents": 7, "iterations": 1000}, False),
        ({"agents": 8, "agent_time": 1}, False),
        ({"agents": 8, "iterations": 1000, "algorithm": ["lar-grid"]}, False),
    ],
)
def test_slow_iterations_that_the_user_did_not_choose_are_announced(options, warned):
    config, notices = Config(**options), []
    Planner(config, AlgorithmMix(config.algorithm, ()), 2, 2).plan(P12, notices.append)
    assert len(notices) == warned
    assert all("lar-grid" in each and "--algorithm sisr" in each for each in notices)


def test_agents_are_dealt_round_the_list_and_ranked_among_their_equals():
    agents = AlgorithmMix(["LAR:a1=7", "portfolio", "lar:A1=7.0"], ()).deal(P12, 5, pytest.fail)
    assert [algorithm.name for algorithm, *_ in agents] == ["lar", "sisr", "lar", "lar", "sisr"]
    assert [share for _, share, _ in agents] == [(0, 3), (0, 2), (1, 3), (2, 3), (1, 2)]
    assert "7" in agents[0][0].changed and agents[1][0].changed == "{}"


def test_a_grid_alone_chooses_its_method():
    assert names(2, grids=["lar:a1=1,5"]) == ["lar", "lar"]


@pytest.mark.parametrize(
    ("algorithms", "grids", "cause"),
    [
        (["sisr"], ["lar:a1=1,5"], "no agent would run"),
        (["lar:a1=2"], ["lar:a1=1,5"], "both set and swept"),
        (["lar:a1=1,5"], [], "use --grid"),
        (["portfolio:a1=1"], [], "no parameters"),
    ],
)
def test_contradictions_are_refused(algorithms, grids, cause):
    with pytest.raises(InputError, match=cause):
        AlgorithmMix(algorithms, grids)
