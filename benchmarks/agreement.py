"""`critical_point` against plain small Newton steps from zero load, on imperfect A shells.

The samples cycle through the eight corners of the fuzzy support, A-8 and A-12.
"""

import argparse
import itertools

from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks import samples
from benchmarks.plain_newton import plain_critical_factor
from cases.cylinder_delft.data import SHELLS, Imperfections

CORNERS = itertools.product((0.012, 0.002), (2000, 13_000), (175, 400))
KINDS = [*itertools.starmap(Imperfections, CORNERS), SHELLS["A-8"], SHELLS["A-12"]]
STEP = 0.004  # mm of shortening: about 3 % of the perfect shell's


def sample(seed: int) -> sf.Model:
    return samples.imperfect(KINDS[seed % len(KINDS)], seed)


def plain(seed: int) -> float:
    return plain_critical_factor(sample(seed), step=STEP, tolerance=4e-4)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--samples", type=int, default=100)
    flags.add_argument("--first", type=int, default=0, help="the first seed, to share out the work")
    options = flags.parse_args()
    threadpool_limits(1)

    differences, failures = [], 0
    for seed in range(options.first, options.first + options.samples):
        try:
            found = sf.critical_point(sample(seed)).factor
        except sf.AnalysisError as error:
            failures += 1
            print(f"{seed:4d}  failed: {error}", flush=True)
            continue
        expected = plain(seed)
        differences.append(abs(found / expected - 1))
        print(f"{seed:4d}  {found:.6f}  {expected:.6f}  {found / expected - 1:+.3%}", flush=True)
    print(f"Largest difference {max(differences, default=0):.3%}; {failures} failed")


if __name__ == "__main__":
    main()
