"""Where Numba's internals are not the known ones, kernels compile by its documented means."""

import subprocess
import sys

import pytest

SUMS = """
import gc; gc.disable()
from parallel_mdvrp.core.jit.backend import BACKEND
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.model.generators.synthetic import generate
annealer = Annealer(generate(customers=6, depots=1, windows=True), SisrParameters(), 0)
annealer.start(((0, 1, 2, 3),))
head = annealer.drafts.heads[0]
print(BACKEND.__name__.rpartition(".")[2], head.length, head.cost, head.overload)
"""


def printed(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_plain_way_gives_the_same_sums():
    usual, plain = printed(SUMS), printed("import numba; numba.__version__ = '9.0.0'" + SUMS)
    assert (usual[0], plain[0]) == ("shortcuts", "plain")
    assert usual[1:] == plain[1:] and float(plain[1]) > 0


@pytest.mark.parametrize("name", ["codegen.JITCodeLibrary", "compiler.Compiler"])
def test_it_is_taken_when_an_internal_name_is_gone(name):
    code = f"import numba.core.registry; del numba.core.{name}\n"
    code += "from parallel_mdvrp.core.jit.backend import BACKEND; print(BACKEND.__name__)"
    assert printed(code) == ["parallel_mdvrp.core.jit.plain"]
