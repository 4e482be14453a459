import gzip
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.text import MAX_FILE_BYTES
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.servable import require_servable
from tests.samples import CORDEAU, INSTANCES, SOLUTIONS, VRPLIB, edited, parsed, saved

ENCODED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no last newline": str.rstrip,
}
TYPED = {
    "code page": lambda text: f"# Köln\n{text}".encode("cp1252"),
    "title": lambda text: f"Deliveries for March\n\n{text}",
    "lower case": str.lower,
    "semicolons": lambda text: re.sub(r"(?<=\d) +(?=[-\d])", ";", text).replace(".", ","),
    "commas": lambda text: re.sub(r"(?<=\d) +(?=[-\d])", ",", text),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
}
FULL_VRPLIB = edited(
    VRPLIB,
    "EOF",
    "VEHICLES: 2\nVEHICLES_DEPOT_SECTION\n1 1\n2 2\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1 2\n2 1 2\n"
    "VEHICLES_MAX_RELOADS_SECTION\n1 1\n2 1\nVEHICLES_MAX_DURATION_SECTION\n1 50\n2 60\n"
    "EDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3 4 5\n6 7 8 9 10\nEOF",
    *("EUC_2D", "EXPLICIT"),
)
JUNK = [*("", "0", "-1", "1", "3", "2.5", "1e400", "1e300", "9" * 30, "nan", "x", "1,2", ":", "\n")]
JUNK += ["EOF", "\x00", "²", "٣", '"', "{", "[]", "null", "\nDEPOT_SECTION\n", "\nVEHICLES: 1\n"]


@pytest.mark.parametrize("form", ENCODED | TYPED)
def test_however_a_file_was_saved_it_reads_the_same(tmp_path, form):
    save = (ENCODED | TYPED)[form]
    for name, text in INSTANCES.items():
        assert parsed(tmp_path, save(text)).fingerprint == parsed(tmp_path, text).fingerprint, name
    instance = parsed(tmp_path, CORDEAU)
    for name in SOLUTIONS if form in ENCODED else ("res", "sol"):
        solution = read_solution(saved(tmp_path, save(SOLUTIONS[name])), instance)
        assert (solution.tours(instance), solution.cost) == (((0, 2, 3), (1, 4)), 26), name


@st.composite
def damaged(draw, texts):
    rng = draw(st.randoms(use_true_random=True))
    pieces = re.split(r"(\s+)", rng.choice(texts))
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        span = rng.choice([0, 1, 1, 1, 1, 6, 1000])
        pieces[at : at + span] = [rng.choice(rng.choice([JUNK, JUNK, pieces]))]
    return "".join(pieces)


@settings(max_examples=400)
@given(damaged([*INSTANCES.values(), FULL_VRPLIB]))
def test_a_damaged_instance_raises_only_input_errors(tmp_path, text):
    with suppress(InputError):
        require_servable(parsed(tmp_path, text))


@settings(max_examples=200)
@given(damaged(list(SOLUTIONS.values())))
def test_a_damaged_solution_raises_only_input_errors(tmp_path, text):
    instance = parsed(tmp_path, CORDEAU)
    with suppress(InputError):
        verdict = check(instance, read_solution(saved(tmp_path, text), instance))
        assert not verdict.feasible or verdict.cost >= 26


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (b" \r\n", "is empty"), (gzip.compress(b"2 4", mtime=0), "not a text")],
)
def test_what_is_no_text_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        parsed(tmp_path, content)


def test_a_file_past_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="past the limit of 256 MB"):
        read(tmp_path / "huge")


@pytest.mark.parametrize(
    ("name", "depots", "customers", "best_known"),
    [
        ("ntnu-course/p01", 4, 50, 576.87),
        ("ntnu-course/1", 4, 160, 2709.09),
        ("cordeau-tiny/pfbo", 4, 10, None),
        ("scail-vrplib/SCAIL100_4312_01.vrp", 4, 100, None),
    ],
)
def test_wild_files_are_read(public_data, name, depots, customers, best_known):
    instance = read(public_data("wild") / name)
    assert (instance.num_depots, instance.num_customers) == (depots, customers)
    assert instance.best_known == best_known
    assert instance.vehicles.all()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("inria-mdcvrp/MDCVRP-0.dat", "line 3: .* another problem"),
        ("gil262-multidepot/casog01.vrp", "line 271: depot 1 has demand 1000"),
    ],
)
def test_wild_files_of_other_problems_are_refused(public_data, name, cause):
    with pytest.raises(InputError, match=cause):
        read(public_data("wild") / name)
