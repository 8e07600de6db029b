"""Draws the instances solved against time, a panel for each suite."""

import math

from matplotlib.figure import Figure

from summary import grouped, is_proved

# Okabe and Ito's colours, with a dash pattern each for print.
_STYLES = {
    "kernel": ("#0072B2", "-"),
    "fallback": ("#009E73", "--"),
    "cpsat": ("#D55E00", "-."),
    "enumeration": ("#555555", ":"),
}
_COLUMNS = 4
_EARLIEST = 1e-4


def draw(rows, path):
    groups = grouped(rows)
    lines = math.ceil(len(groups) / _COLUMNS)
    figure = Figure(figsize=(3.2 * min(_COLUMNS, len(groups)), 2.9 * lines), layout="constrained")
    handles = {}
    for number, ((suite, limit, _), contenders) in enumerate(groups.items(), 1):
        ax = figure.add_subplot(lines, min(_COLUMNS, len(groups)), number)
        # Curves are comparable only on the instances that every contender ran.
        names = set.intersection(*map(set, contenders.values()))
        for contender, by_name in contenders.items():
            proved = (by_name[name] for name in names if is_proved(by_name[name]))
            seconds = sorted(min(row["seconds"], limit) for row in proved)
            counts = [*range(len(seconds) + 1), len(seconds)]
            colour, dashes = _STYLES[contender]
            [handles[contender]] = ax.step(
                [_EARLIEST, *seconds, limit], counts, where="post", color=colour, linestyle=dashes
            )
        ax.set(xscale="log", xlim=(_EARLIEST, limit), ylim=(0, len(names) * 1.03))
        ax.set(title=f"{suite} ({len(names)})", xlabel="seconds", ylabel="instances proved")
        ax.yaxis.get_major_locator().set_params(integer=True)
        ax.grid(alpha=0.3)
    figure.legend(handles.values(), handles, loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=90)
