"""Writes docs/verification.md, and fails if any result is outside its tolerance."""

import sys
import warnings
from pathlib import Path

import shellfem as sf
from benchmarks.verification import calculix, closed_forms, delft, higher, linear, nonlinear
from benchmarks.verification.check import Check

PAGE = Path(__file__).parents[2] / "docs" / "verification.md"
INTRODUCTION = """# Verification

Our results beside outside references. `python -m benchmarks.verification` writes this page, and
the tests assert the same tolerances. They also cover patch tests, rigid-body motion, the tangent
against finite differences, convergence rates, the elastica and Koiter's imperfect cylinder.
"""
HEADER = """
| Problem | Mesh | Ours | Reference | Deviation | Allowed |
|---|---|--:|--:|--:|--:|"""


def row(check: Check) -> str:
    ours, reference = (
        f"{round(value, 10) + 0:.5g}" if abs(value) < 1e4 else f"{value:,.0f}"
        for value in (check.ours, check.reference)
    )
    deviation = f"{100 * check.deviation:+.2f} %" + ("" if check.holds else " **fails**")
    cells = [check.name, check.mesh, ours, reference, deviation, f"{100 * check.tolerance:g} %"]
    return f"| {' | '.join(cells)} |"


def main() -> int:
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    lines, failures = [INTRODUCTION], 0
    for group in (delft, closed_forms, linear, nonlinear, higher, calculix):
        lines += [f"## {group.__doc__.strip()}", HEADER if group.PROBLEMS else "\nNot installed."]
        for problem in group.PROBLEMS:
            for check in problem():
                failures += not check.holds
                lines.append(row(check))
                print(lines[-1], flush=True)
        lines.append("")
    PAGE.write_text("\n".join(lines), encoding="utf-8")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
