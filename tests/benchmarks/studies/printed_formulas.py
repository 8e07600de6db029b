"""How the paper's printed radius compares with the exact one on random small lines."""

import random
from collections import Counter
from itertools import combinations

import stabrad
from stabrad import paper


def main():
    rng, tally = random.Random(0), Counter()
    for _ in range(4000):
        count, problem = rng.randint(3, 7), rng.choice(["salbp2", "pcmax"])
        line = stabrad.Instance(
            [rng.randint(1, 30) for _ in range(count)],
            [arc for arc in combinations(range(1, count + 1), 2) if rng.random() < 0.3],
            rng.sample(range(1, count + 1), rng.randint(1, count)),
            rng.randint(2, min(count, 4)),
        )
        result = stabrad.radius(line, problem)
        printed = paper.theorem2(line, result.balance, problem=problem)
        says_zero = paper.theorem1(line, result.balance, problem=problem) is not None
        tally["Theorem 1 right" if says_zero == (result.radius == 0) else "Theorem 1 wrong"] += 1
        if result.radius > 0:
            tally[
                "exact"
                if printed == result.radius
                else "low"
                if printed < result.radius
                else "high"
            ] += 1
    print(dict(tally))


if __name__ == "__main__":
    main()
