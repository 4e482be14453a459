import io

from rich.console import Console

from parallel_mdvrp.analysis.view import View, tabulate, text
from pmdvrp_cli.tables import print_view


def test_a_rows_name_stays_whole_in_a_narrow_terminal():
    name = "20260101-120000-p21"
    columns = [text("run"), text("instances"), text("methods")]
    table = tabulate(columns, [(name, "p" * 60, "s" * 60)])
    console = Console(file=io.StringIO(), width=60)
    print_view(View("runs", "Runs", table), console)
    printed = console.file.getvalue()
    assert name in printed and max(map(len, printed.splitlines())) <= 60
