"""Two first compiles at once must not file their code under each other's signatures."""

import os
import subprocess
import sys

KERNEL = """
import sys, time
from numba.core.caching import IndexDataCacheFile
from parallel_mdvrp.core.jit.compile import kernel

load_index = IndexDataCacheFile._load_index

def slow_load_index(self):
    index = load_index(self)
    time.sleep(float(sys.argv[1]))
    return index

IndexDataCacheFile._load_index = slow_load_index

@kernel
def doubled(number):
    return 2 * number

print(*(doubled(eval(each)) for each in sys.argv[2:]), sum(doubled.stats.cache_misses.values()))
"""


def test_two_first_compiles_both_reach_the_cache(tmp_path):
    (script := tmp_path / "doubling.py").write_text(KERNEL, encoding="utf-8")
    settings = {"env": os.environ | {"PMDVRP_CACHE": str(tmp_path)}, "stdout": subprocess.PIPE}
    both = [
        subprocess.Popen([sys.executable, script, "1", each], **settings) for each in ("3", ".25")
    ]
    assert [each.communicate()[0].split() for each in both] == [[b"6", b"1"], [b"0.5", b"1"]]
    third = subprocess.run([sys.executable, script, "0", "3", ".25"], **settings)
    assert third.stdout.split() == [b"6", b"0.5", b"0"]
