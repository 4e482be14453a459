"""A run folder after its driver was killed in the middle of writing a part."""

import subprocess
import sys

import duckdb
import pandas as pd
import polars as pl
import pytest

from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import RunWriter
from tests.analysis.folders import agent, write_run

KILLED_WHILE_WRITING = """
import os, sys
from pathlib import Path
from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import RunWriter
writer = RunWriter.reopen(Path(sys.argv[1]), TABLES)
writer.add("events", writer.stored("events").to_pylist())
os.fsync = lambda _: os._exit(9)
writer.flush()
"""


@pytest.fixture
def folder(tmp_path):
    write_run(tmp_path, [agent((1.0, 108), (2.0, 100))])
    assert subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, tmp_path]).returncode == 9
    assert len(list(tmp_path.rglob("*.tmp"))) == 1
    return tmp_path


def test_its_tables_open_in_polars_pandas_and_duckdb(folder):
    events = folder / "events"
    assert pl.read_parquet(events)["cost"].to_list() == [108, 100]
    assert pd.read_parquet(events)["cost"].tolist() == [108, 100]
    assert duckdb.read_parquet(f"{events}/*").select("cost").fetchall() == [(108,), (100,)]


def test_a_resume_clears_away_what_was_half_written(folder):
    (folder / "events/.0123456789ab.tmp").write_text("where format 1 left it")
    RunWriter.reopen(folder, TABLES).close("interrupted")
    assert not list(folder.rglob("*.tmp"))
