"""The real command, on a real Ray."""

import json
import signal
from statistics import fmean

import pytest

from parallel_mdvrp.analysis.dynamic.summary import day_views
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.runner.dynamic.schedule import DaysSchedule
from parallel_mdvrp.store.days import DAY_TABLES
from parallel_mdvrp.store.reader import open_run
from parallel_mdvrp.store.writer import RunWriter
from tests.command_line import COMMAND, pmdvrp
from tests.dynamic.cases import street
from tests.dynamic.folders import begin, contents, work_off
from tests.runner.processes import Background, environment, manifest, rows

DAYS = 40


def test_an_interrupted_run_is_resumed_repeats_exactly_and_is_reported(tmp_path):
    path, folder = tmp_path / "town.vrp", tmp_path / "run"
    write_instance(path, generate("uniform", seed=0, customers=10, depots=2, windows=True))
    arguments = "dynamic", path, "--days", DAYS, "--seed", 5, "--moves", 3000, "--out", folder
    with Background([*COMMAND, *arguments, "--cores", 1], environment()) as first:
        first.until(lambda: (folder / "days").exists() and len(rows(folder, "days")) >= 3)
        first.process.send_signal(signal.SIGINT)
        assert "pmdvrp resume" in first.ends(130).stderr
        assert "reactive" in first.stdout
        assert max(map(len, first.stdout.splitlines()[:-1])) <= 80
    assert manifest(folder)["status"] == "interrupted"

    older = manifest(folder) | {"versions": {"numba": "0.1"}}
    (folder / "run.json").write_text(json.dumps(older))
    resumed = pmdvrp("resume", folder, "--json")
    assert "began with numba 0.1" in resumed.stderr
    summary = json.loads(resumed.stdout)
    assert (summary["days"], manifest(folder)["status"]) == (DAYS, "done")
    for policy in ("static", "partial", "reactive"):
        days = [row for row in rows(folder, "days") if row["policy"] == policy]
        assert sorted(row["day"] for row in days) == list(range(DAYS))
        for measure in ("distance", "served", "rejected"):
            mean = fmean(row[measure] for row in days)
            assert summary["policies"][policy][measure] == pytest.approx(mean)
    here = work_off(*begin(tmp_path / "here", read(path), days=3, seed=5, moves=3000))
    assert contents(open_run(folder), days=3) == contents(here)

    pmdvrp("report", folder, "--out", tmp_path / "report.html")
    assert "partial timeline" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_days_from_a_history_are_driven_and_need_the_log_no_more(tmp_path):
    path, log, folder = tmp_path / "street.vrp", tmp_path / "calls.csv", tmp_path / "run"
    write_instance(path, street([(100, 250)] * 3))
    one, two = read(path).ids[1:3]
    log.write_text("day;customer;time\n" + "".join(f"{d};{one};50\n{d};{two};\n" for d in range(9)))
    options = "--history", log, "--forecast", "own,common", "--as-published", "--days", 3
    summary = json.loads(pmdvrp("dynamic", path, *options, "--out", folder, "--json").stdout)
    assert [point["settings"]["forecast"] for point in summary["grid"]] == ["own", "common"]
    assert (summary["as_published"], summary["policies"]["partial"]["served"]) == (True, 2)
    called = {row["stop"]: row["called"] for row in rows(folder, "stops")}
    assert (called[one], called[two]) == (pytest.approx(50, abs=10), None)
    assert manifest(folder)["command"].endswith(f"--history {log} --seed 0 --as-published")
    log.unlink()
    assert DaysSchedule(RunWriter.reopen(folder, DAY_TABLES), [read(path)], print).demand() == 0
    assert "habits that the log shows" in day_views(open_run(folder))[0].note


def test_bad_input_is_refused_before_a_folder_is_made(tmp_path):
    write_instance(tmp_path / "far.vrp", street([(0, 100), (0, 5)], capacity=5))
    for arguments, message in [
        (["p12"], "has no time windows"),
        (["p12", "--advance", "25"], "--advance is 25"),
        (["p12", "--history", "log.csv", "--peak", "0.2"], "takes the place of --peak"),
        (["p12", "--forecast", "common"], "--forecast needs --history"),
        ([tmp_path / "far.vrp"], "cannot be served in its time window"),
    ]:
        assert message in pmdvrp("dynamic", *arguments, "--out", tmp_path / "run", status=2).stderr
    assert not (tmp_path / "run").exists()
