"""The simulator accepts the constraints that it lists, and refuses all others by name."""

from dataclasses import replace

import pytest

from parallel_mdvrp.dynamic.settings import require_dynamic
from parallel_mdvrp.model import constraints
from parallel_mdvrp.model.errors import InputError
from tests.dynamic.cases import HONOURED, street, timed_instance


def test_the_listed_constraints_are_accepted_together():
    require_dynamic(timed_instance(0, 5, features=HONOURED))


def test_places_need_no_coordinates():
    instance = street([(0, 50)], distances=[[0, 10], [10, 0]])
    require_dynamic(replace(instance, coords=None))


@pytest.mark.parametrize(
    ("instance", "names"),
    [
        (timed_instance(0, 5, features=["reloads"]), "reloads"),
        (timed_instance(0, 5, features=["depot_capacity"]), "depot load limits"),
        (
            timed_instance(0, 5, features=["depot_capacity", "reloads"]),
            "reloads, depot load limits",
        ),
        (street([(0, 50)] * 2001), "over 2,000 customers"),
    ],
)
def test_the_others_are_refused_by_name(instance, names):
    with pytest.raises(InputError, match=f"has {names}, which dynamic routing cannot honour"):
        require_dynamic(instance)


def test_a_new_constraint_is_refused_until_it_is_listed(monkeypatch):
    instance = street([(0, 50)])
    present = constraints.constraints_of(instance) | {"lunch breaks"}
    monkeypatch.setattr(constraints, "constraints_of", lambda _: present)
    monkeypatch.setattr(constraints, "Constraint", [*constraints.Constraint, "lunch breaks"])
    with pytest.raises(InputError, match="has lunch breaks"):
        require_dynamic(instance)
