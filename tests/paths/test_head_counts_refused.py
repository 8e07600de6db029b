"""A job shop is no line, so it gets no table of head counts."""


def test_headcount_refuses_the_file_of_another_problem(run, tmp_path):
    (path := tmp_path / "shop.jsp").write_text("2 2\n0 3 1 2\n1 4 0 1\n")
    status, out, error = run("headcount", path)
    assert (status, out) == (2, "")
    assert "is an instance of jobshop, and headcount is for plain, straight lines" in error
