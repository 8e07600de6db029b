import csv

import pytest

import stabrad


@pytest.mark.parametrize(("problem", "size"), [("salbp1", "cycle_time"), ("salbp2", "stations")])
def test_published_optima_of_scholls_smaller_lines(shared, backend, problem, size):
    names = {f"scholl/{name}.IN2" for name in ("BUXEY", "GUNTHER", "LUTZ1", "HAHN", "SAWYER30")}
    with (shared / "data" / "optima" / f"{problem}.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["file"] in names]
    assert len(rows) > 30
    for row in rows:
        line = stabrad.read(shared / "data" / row["file"], **{size: row[size]})
        assert int(row["lower"]) <= stabrad.solve(line, problem).objective <= int(row["upper"])
