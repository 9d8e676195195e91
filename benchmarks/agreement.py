"""`critical_point` against plain small Newton steps, on random imperfections of the A shells.

The samples cycle through the eight corners of the fuzzy support, A-8 and A-12.
"""

import argparse
import itertools
import warnings

from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks import samples
from benchmarks.plain_newton import plain_critical_factor
from cases.cylinder_delft.data import SHELLS, Imperfections

CORNERS = itertools.product((0.012, 0.002), (2000, 13_000), (175, 400))
PARAMETERS = [*itertools.starmap(Imperfections, CORNERS), SHELLS["A-8"], SHELLS["A-12"]]


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--samples", type=int, default=100)
    flags.add_argument("--first", type=int, default=0, help="the first seed, to share out the work")
    flags.add_argument("--around", type=int, default=200, help="elements around the cylinder")
    flags.add_argument("--start", type=float, default=0.8, help="the first step, of the load found")
    options = flags.parse_args()
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    threadpool_limits(1)

    model = samples.perfect(options.around)
    fields = [samples.field(parameters, options.around) for parameters in PARAMETERS]
    differences, failures = [], 0
    for seed in range(options.first, options.first + options.samples):
        imperfect = samples.imperfect(model, fields[seed % len(fields)], seed)
        try:
            found = sf.critical_point(imperfect).factor
        except sf.AnalysisError as error:
            failures += 1
            print(f"{seed:4d}  failed: {error}", flush=True)
            continue
        plain = plain_critical_factor(
            imperfect, first=options.start * found, step=0.03 * found, tolerance=4e-4
        )
        differences.append(abs(found / plain - 1))
        print(f"{seed:4d}  {found:.6f}  {plain:.6f}  {found / plain - 1:+.3%}", flush=True)
    print(f"Largest difference {max(differences, default=0):.3%}; {failures} failed")


if __name__ == "__main__":
    main()
