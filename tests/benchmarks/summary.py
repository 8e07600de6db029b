"""Turns the benchmark's rows into the figures that docs/explanation/performance.md states."""

import math
from collections import defaultdict
from fractions import Fraction
from statistics import fmean, geometric_mean, median

_CLOSED_AND_GAP = {
    "first": (0.87, 0.003),
    "first-uline": (0.8, 0.015),
    "first-stablest": (0.85, 0.05),
}
# So many instances of the whole suite are to be proved. A sample is held to the same share.
_PROVED = {"scholl2": (297, 302), "scholl1-stablest": (240, 269)}


def grouped(rows):
    """Return the rows by suite, limit and threads, then by contender, then by instance."""
    groups = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        groups[row["suite"], row["limit"], row["threads"]][row["contender"]][row["name"]] = row
    return groups


def is_proved(row):
    return row["status"] == "exact"


def print_summary(rows):
    for (suite, limit, threads), contenders in grouped(rows).items():
        print(f"\n{suite}, {limit:g} s, {threads} thread(s)")
        for contender, by_name in contenders.items():
            print(f"  {contender:12}", _counts(list(by_name.values())))
            if contender != "kernel" and "kernel" in contenders:
                print(" " * 14, _against_kernel(by_name, contenders["kernel"]))
            # The slower contenders can run out of time before their first radius is proved.
            if (suite, contender) == ("first-stablest", "kernel"):
                print(" " * 14, _against_solve(list(by_name.values())))
    print(f"\n{'suite':16} {'measure':14} {'measured':>9} {'target':>7}")
    for suite, measure, value, target, is_met in _targets(grouped(rows)):
        print(f"{suite:16} {measure:14} {value:>9} {target:>7}", "met" if is_met else "MISSED")


def _targets(groups):
    """Yield the figures that have a target, for the suites that were run as the manual says."""

    def of(suite):
        return list(groups[suite, 10, 1]["kernel"].values())

    for suite, (least_closed, widest) in _CLOSED_AND_GAP.items():
        if rows := of(suite):
            closed, gap = fmean(map(is_proved, rows)), fmean(map(_gap, rows))
            yield suite, "closed", f"{closed:.1%}", f"{least_closed:.0%}", closed >= least_closed
            yield suite, "mean gap", f"{gap:.2%}", f"{widest:.1%}", gap <= widest
    for suite, (least, whole) in _PROVED.items():
        if rows := of(suite):
            proved, target = sum(map(is_proved, rows)), math.ceil(least * len(rows) / whole)
            yield suite, f"proved of {len(rows)}", proved, target, proved >= target


def _number(text):
    return math.inf if text == "inf" else Fraction(text or 0)


def _gap(row):
    """The share of the upper bound that is unproved: all of it if either bound is missing."""
    lower, upper = _number(row["lower"]), _number(row["upper"] or "inf")
    return 1 if row["lower"] is None or upper == math.inf else float(upper and 1 - lower / upper)


def _counts(rows):
    proved = [row for row in rows if is_proved(row)]
    zero = sum(row["upper"] == "0" for row in proved)
    text = f"{len(proved)} of {len(rows)} proved: {zero} zero, {len(proved) - zero} positive"
    gaps = [_gap(row) for row in rows if not is_proved(row)]
    if gaps:
        text += (
            f"; {len(proved) / len(rows):.1%} closed, mean gap over all {sum(gaps) / len(rows):.2%}"
        )
        text += f", median on the rest {median(gaps):.2%}"
    return f"{text}; geometric mean {_mean_seconds(rows) * 1000:.2f} ms"


def _mean_seconds(rows):
    return geometric_mean(row["seconds"] if is_proved(row) else row["limit"] for row in rows)


def _against_kernel(theirs, ours):
    names = theirs.keys() & ours.keys()
    theirs, ours = ([rows[name] for name in names] for rows in (theirs, ours))
    ratio = _mean_seconds(theirs) / _mean_seconds(ours)
    return (
        f"on these {len(names)} the kernel proves {sum(map(is_proved, ours))}, {ratio:.1f}x as fast"
    )


def _against_solve(rows):
    pairs = [(_number(row["lower"]), *map(_number, row["solved"])) for row in rows]
    assert all(best >= lower for best, lower, _ in pairs), "most_stable is below solve's balance"
    factors = [best / upper for best, _, upper in pairs if 0 < upper < best < math.inf]
    above = sum(best > upper for best, _, upper in pairs)
    return (
        f"above the radius of solve's balance on {above}, never below; "
        f"by a factor of {float(median(factors or [1])):.2f} in the median of those, "
        f"{float(max(factors, default=1)):.2f} at most"
    )
