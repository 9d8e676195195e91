"""Find the linear and nonlinear buckling loads, and write the ParaView files."""

import argparse
import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

import shellfem as sf
from shellfem.analyses import growing_force, linear_reactions, moved_sets

from .. import flags, running
from ..report.formats import amount
from .terminal import Opened, file_flags, open_model, show

FORMAT = 1  # of buckling.json
DEFAULT_MODES = 3


@dataclass(frozen=True)
class Finding:
    analysis: str
    factor: float
    load: float | None
    kind: str
    file: str


def parser() -> argparse.ArgumentParser:
    parser = file_flags("a deck or a study file")
    add = parser.add_argument
    add(
        "--out", type=Path, metavar="DIR", help="folder for the files (default: one under results/)"
    )
    add(
        "--modes",
        type=flags.whole_number(1),
        metavar="N",
        help=f"number of linear modes (default: what the file asks for, or {DEFAULT_MODES})",
    )
    either = parser.add_mutually_exclusive_group().add_argument
    either("--linear", action="store_true", help="leave out the nonlinear analysis")
    either(
        "--amplitude",
        type=flags.number,
        nargs="+",
        default=[],
        metavar="LENGTH",
        help="also analyse the shell with its first mode as an imperfection of these sizes",
    )
    return parser


def main(options: argparse.Namespace) -> None:
    with running.collected_warnings():
        opened = open_model(options)
        folder = options.out or Path("results", f"{options.file.stem}-buckle")
        job = _Job(opened, folder)
        print(f"Analysing; {running.COMPILING}.", flush=True)
        modes = job.linear(options.modes or _modes_asked_for(opened))
        if not options.linear:
            job.nonlinear(opened.model, "nonlinear", "critical.vtu")
        if modes is not None:
            for size in options.amplitude:
                imperfect = opened.model.with_imperfection(sf.mode_imperfection(modes, size))
                job.nonlinear(imperfect, f"imperfection {size:g}", f"imperfect_{size:g}.vtu")
    job.report()


def _modes_asked_for(opened: Opened) -> int:
    in_study = opened.study.analysis.n_modes if opened.study else None
    return in_study or (opened.step and opened.step.n_modes) or DEFAULT_MODES


class _Job:
    """An analysis that finds nothing leaves a note, and the others go on."""

    def __init__(self, opened: Opened, folder: Path) -> None:
        self._model, self._folder = opened.model, folder
        self._unit = opened.study.force_unit if opened.study else ""
        self._findings: list[Finding] = []
        self._failures: list[str] = []
        moved = moved_sets(self._model)
        named = opened.study.analysis.reaction if opened.study else None
        self._reaction = named or (moved[0] if len(moved) == 1 else None)
        self._force = 0.0 if moved else float(np.linalg.norm(growing_force(self._model)))

    def linear(self, n_modes: int) -> sf.BucklingModes | None:
        try:
            modes = sf.linear_buckling(self._model, n_modes)
        except sf.AnalysisError as error:
            self._failures.append(f"linear: {error}")
            return None
        loads = self._force * modes.factors
        if self._reaction:
            reactions = linear_reactions(self._model, self._reaction, modes.factors)
            loads = np.linalg.norm(reactions, axis=1)
        sf.write_vtu(self._folder / "modes.vtu", modes)
        for number, (factor, load) in enumerate(zip(modes.factors, loads, strict=True), 1):
            name = f"linear, mode {number}"
            self._findings.append(Finding(name, factor, load or None, "bifurcation", "modes.vtu"))
        return modes

    def nonlinear(self, model: sf.Model, name: str, file: str) -> None:
        try:
            point = sf.critical_point(model)
        except sf.AnalysisError as error:
            self._failures.append(f"{name}: {error}")
            return
        load = self._force * point.factor
        if self._reaction:
            load = float(np.linalg.norm(point.reaction(self._reaction)))
        sf.write_vtu(self._folder / file, point)
        self._findings.append(Finding(name, point.factor, load or None, point.kind, file))

    def report(self) -> None:
        if not self._findings:
            sys.exit("\n".join(f"error: {each}" for each in self._failures))
        measure = "the factor times the size of the growing loads' sum" if self._force else ""
        measure = f"the size of the reaction on {self._reaction!r}" if self._reaction else measure
        rows = [["analysis", "load factor", "load", "kind", "file"]]
        for each in self._findings:
            load = amount(each.load, self._unit) if each.load else "–"
            rows.append([each.analysis, f"{each.factor:.5g}", load, each.kind, each.file])
        print()
        show(rows)
        print(f"\nThe load is {measure}." if measure else "\nMultiply your loads by the factor.")
        print(*self._failures, f"The files are in {self._folder}.", sep="\n")
        summary = {
            "format": FORMAT,
            "load": measure or None,
            "results": list(map(asdict, self._findings)),
            "failures": self._failures,
        }
        text = json.dumps(summary, indent=2, allow_nan=False)
        (self._folder / "buckling.json").write_text(text + "\n", encoding="utf-8")
