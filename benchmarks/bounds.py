"""How far `pmdvrp bound` stays below the best-known costs, on one core each.

    python -m benchmarks.bounds OUT [ROW ...] [--seconds 60] [--cores 2]

Prints Markdown tables, and saves each result as OUT/ROW/INSTANCE.json. One that is there already is
not worked out again. The instances are looked for under PMDVRP_DATA.
"""

import json
import resource
import sys
import time
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.papers import CORDEAU
from benchmarks.records import ROWS as RECORDS
from benchmarks.script import new_parser, parse_rows, pinned_pool, print_cells
from parallel_mdvrp import bound, read
from parallel_mdvrp.formats.benchmarks.catalog import data_folder

ROWS = {
    "cities": ["Leuven1", "Ghent1"],
    "x": sorted(RECORDS["x"].tuned + RECORDS["x"].held_back),
    "cordeau": list(CORDEAU),
    "fleets": sorted(map(str, (data_folder() / "fleets/mixed").glob("*.vrp"))),
    "vidal": sorted(RECORDS["vidal"].tuned + RECORDS["vidal"].held_back),
}


def measured(source: str, seconds: float, folder: Path) -> dict[str, Any]:
    path = folder / f"{Path(source).stem}.json"
    if not path.exists():
        instance = read(source)
        bound("p01", time=0.01)  # Loads the kernels.
        began = time.perf_counter()
        result = bound(instance, time=seconds).to_dict() | {"seconds": time.perf_counter() - began}
        result["below"] = 100 * (1 - result["bound"] / instance.best_known)
        result["peak_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(result), encoding="utf-8")
    result = json.loads(path.read_text(encoding="utf-8"))
    print(path.stem, f"{result['below']:.2f}", file=sys.stderr, flush=True)
    if result["below"] < -1e-3:  # Published costs are rounded.
        raise AssertionError(f"{path}: the bound is above the best known")
    return result


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--cores", type=int, default=2)
    args = parse_rows(parser, ROWS)
    print_cells(["row", "instances", "mean % below", "least", "most", "mean s", "peak MB"])
    print_cells(["---", *["---:"] * 6])
    for label in args.rows:
        jobs = [(source, args.seconds, args.out / label) for source in ROWS[label]]
        with pinned_pool(args.cores) as pool:
            results = pool.starmap(measured, jobs, chunksize=1)
        below, seconds, peaks = ([r[k] for r in results] for k in ("below", "seconds", "peak_mb"))
        gaps = (f"{summary(below):z.2f}" for summary in (fmean, min, max))
        print_cells([label, str(len(jobs)), *gaps, f"{fmean(seconds):.0f}", f"{max(peaks):.0f}"])


if __name__ == "__main__":
    main()
