"""Generated job shops and flow shops, with times from 1 to 99 as in Taillard's benchmarks."""

import random

import stabrad


def job_shop(jobs, machines, seed, longest=99):
    rng, tasks = random.Random(seed), range(1, jobs * machines + 1)
    homes = [k for _ in range(jobs) for k in rng.sample(range(1, machines + 1), machines)]
    return stabrad.Instance(
        [rng.randint(1, longest) for _ in tasks],
        [(task, task + 1) for task in tasks if task % machines],
        stations=machines,
        extras={"machines": dict(zip(tasks, homes, strict=True))},
    )


def flow_shop(jobs, machines, seed, longest=99):
    rng = random.Random(seed)
    rows = [[rng.randint(1, longest) for _ in range(machines)] for _ in range(jobs)]
    return stabrad.Instance(list(map(sum, rows)), extras={"flow_times": dict(enumerate(rows, 1))})
