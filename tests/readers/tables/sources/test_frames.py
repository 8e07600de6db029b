import subprocess
import sys

import numpy as np
import pytest

import stabrad
from lines import SAMPLE
from stabrad import InputError, Instance

pd = pytest.importorskip("pandas")

LINE = Instance([5, "7.1", 4], [(1, 2), (1, 3)])


def frame(**columns):
    return pd.DataFrame({"task": [1, 2, 3], "time": [5, 7.1, 4], "preds": [None, 1, 1]} | columns)


def test_a_frame_reads_as_its_file_does():
    path = SAMPLE.with_suffix(".csv")
    for options in ({}, {"index_col": 0}, {"header": None}, {"dtype": "string"}):
        assert Instance.from_dataframe(pd.read_csv(path, **options)) == stabrad.read(path)


@pytest.mark.parametrize(
    "given",
    [
        frame(),
        frame().convert_dtypes(),
        frame().astype({"task": float, "time": "float32"}),
        frame().astype({"task": "category"}),
        frame().set_index("task"),
        frame().set_index("task").rename_axis(None),
        frame().set_axis([7, 0, 3]),
        frame().drop(columns="task"),
        frame(preds=[[], (1,), np.array([1])]),
        frame(time=pd.to_timedelta([5, 7.1, 4], unit="s")),
        frame(due=pd.to_datetime(["2030-01-01", None, "2030-01-03"])),
    ],
)
def test_dtypes_and_indexes(given):
    assert Instance.from_dataframe(given) == LINE


def test_columns_and_fields_are_the_callers():
    line = Instance.from_dataframe(frame(manual=[True, False, True]), stations=2)
    assert (line.manual, line.stations) == ((1, 3), 2)
    numbered = frame().set_axis(range(3), axis=1)
    assert Instance.from_dataframe(numbered, {"id": 0, "time": 1, "predecessors": 2}) == LINE


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (frame(duration=[1, 2, 4]), "columns={'time': 'time'} or columns={'time': 'duration'}"),
        (frame(time=[5, np.nan, 4]), "row 1 of 'time': the time of task 2 is missing"),
        (frame().iloc[:0], "no tasks"),
        ({"time": [1]}, "expected a pandas.DataFrame"),
    ],
)
def test_faults_are_named_in_a_frames_terms(given, message):
    with pytest.raises(InputError, match=message):
        Instance.from_dataframe(given)


def test_the_libraries_for_tables_are_imported_late():
    late = {"pandas", "openpyxl", "charset_normalizer", "stabrad._readers.tables"}
    code = f"import sys, stabrad; sys.exit(bool({late} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
