"""One refusal with a command that works, a file of options, and the user's own columns."""

import csv
import json
import shlex

from parallel_mdvrp import read
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.command_line import pmdvrp
from tests.sheets import saved, workbook

DAY = {
    "Orders": [
        ["id", "x", "y", "Tot", "State", "Address", "Start"],
        ["A", 3, 0, "08:40", "Open", "<b>1 High St", "gate"],
        ["B", 0, 4, "11:00", "Open", "@2 Low St", "door"],
        ["C", 9, 9, "09:00", "Cancelled", "3 Far Rd", "door"],
    ],
    "Depots": [["id", "x", "y"], ["Yard", 0, 0]],
    "Vehicles": [
        ["Van", "Driver", "Start", "Break", "Inzetbaar"],
        ["old", "first", "08:00", "30 min", "no"],
        ["new", "second", "08:00", "30 min", "yes"],
    ],
}
QUICK = ("--iterations", "200")


def test_one_refusal_lists_all_doubts_and_its_command_works(tmp_path):
    saved(tmp_path, workbook(**DAY), "my day.xlsx")
    outputs = ("-o", "plan.csv", "-o", "plan.html")
    done = pmdvrp("solve", "my day.xlsx", *QUICK, *outputs, "--json", status=2, cwd=tmp_path)
    refusal = json.loads(done.stdout)
    assert len(refusal["doubts"]) == 4 and refusal["status"] == 2
    assert done.stderr.splitlines()[-1].strip() == refusal["command"]

    done = pmdvrp(*shlex.split(refusal["command"])[1:], cwd=tmp_path)
    plan = json.loads(done.stdout)
    assert (plan["cost"], plan["routes"][0]["vehicle"]) == (12, "new")
    assert plan["not_considered"] == {"stops": ["Address", "Start"], "fleet": ["Driver", "Break"]}
    assert "not considered: the stops' columns 'Address'" in done.stderr

    with (tmp_path / "plan.csv").open(encoding="utf-8") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    own = [rows["B"][heading] for heading in ("Address", "Start (stop)", "Driver (vehicle)")]
    assert own == ["'@2 Low St", "door", "second"]
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    for part in ("<dd>&lt;b&gt;1 High St", "<dd>second</dd>", "did not consider the stops"):
        assert part in page


def test_a_mapping_is_written_once_for_all_commands(tmp_path):
    saved(tmp_path, "type,x,y,Gew,Vrij\ndepot,0,0,,\nstop,3,4,6,a\nstop,3,4,6,b\n")
    options = 'instances = ["stops.csv"]\nagents = 4\niterations = 200\ncapacity = 10\n'
    config = saved(tmp_path, options + 'strict = true\ncolumns = { demand = "Gew" }\n', "day.toml")
    assert (
        "--strict forbids the unused 'Vrij'" in pmdvrp("solve", "--config", config, status=2).stderr
    )
    given = ("--config", config, "--column", "ignore=Vrij")
    done = pmdvrp("solve", *given, "-o", tmp_path / "plan.csv")
    assert "cost 20.00" in done.stdout and "not used by this command: agents" in done.stderr
    assert "valid" in pmdvrp("check", tmp_path / "stops.csv", tmp_path / "plan.csv", *given).stdout


def test_any_error_is_json_too(tmp_path):
    for arguments, cause in ((["nowhere.csv"], "nowhere.csv"), (["p01", "--tmie", "1"], "--tmie")):
        document = json.loads(pmdvrp("solve", *arguments, "--json", status=2, cwd=tmp_path).stdout)
        assert cause in document["error"] and document["status"] == 2


def test_a_run_folder_keeps_the_users_columns_and_a_search_does_not_see_them(tmp_path):
    instance = read(saved(tmp_path, "id,type,x,y,Phone\nD,depot,0,0,\nA,stop,1,1,555\n"))
    save_instance(tmp_path, instance)
    assert load_instance(tmp_path, "stops").carried == instance.carried
    assert instance.carried.of_place("A") == {"Phone": "555"} and not instance.anonymous().carried
