"""Run a study file, or resume it, and write its report.

Flags take the place of the keys under [analysis].
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from .. import flags, running
from ..chapters.measured import measured_chapter
from ..report import Chapter, Study, publish
from ..studyfile import read_study
from .summaries import describe
from .terminal import is_study

DEFAULT_SAMPLES = 96


def parser() -> argparse.ArgumentParser:
    counts = f"number of analyses (default: {DEFAULT_SAMPLES})"
    parser = flags.parser("cli", None, samples=counts)
    parser.add_argument("file", type=Path, metavar="STUDY", help="a study file, ending in .toml")
    flags.add_decision_flags(parser)
    parser.set_defaults(seed=None)
    return parser


def main(options: argparse.Namespace) -> None:
    if not is_study(options.file):
        sys.exit(f"error: {options.file} is no study file (.toml); `shellfem init` writes one.")
    with running.collected_warnings() as warned:
        file = read_study(options.file)
        imperfection = file.imperfection()
        shell = file.shell(imperfection)
    for name in ("samples", "tolerance", "seed", "yield_stress", "unacceptable"):
        if getattr(options, name) is None:
            setattr(options, name, getattr(file.analysis, name))

    size = f"{len(file.model.mesh.cells):,}"
    with running.campaign(options, name=options.file.stem) as campaign:
        running.announce(file.title, f"of {size} elements")
        if file.analysis.max_factor == "perfect":  # rounded, so that any machine can resume
            shell = replace(shell, max_factor=float(f"{shell.perfect.factor:.3g}"))
        result = running.analyse(
            shell.knockdown, options, campaign, default_samples=DEFAULT_SAMPLES
        )
        chapters = [_model_chapter(describe(file.model), warned)]
        if imperfection.fit is not None:
            chapters.insert(
                0, measured_chapter(imperfection.measured, imperfection.fit, shell, result)
            )
        study = Study(
            title=file.title,
            description=file.description or f"From the study file {options.file.name}.",
            mesh=f"{size}-element",
            shell=shell,
            result=result,
            tolerance=options.tolerance,
            parameter_units=_parameter_units(file.length_unit),
            length_unit=file.length_unit,
            force_unit=file.force_unit,
            yield_stress=options.yield_stress,
            unacceptable=options.unacceptable,
            chapters=chapters,
        )
        publish(study, options.out)


def _parameter_units(length: str) -> dict[str, str]:
    lengths = dict.fromkeys(["length", "period", "mean", "thickness", "l_u"], length)
    areas = dict.fromkeys(["variance", "length_squared", "l_h"], f"{length}²")
    return lengths | areas if length else {}


def _model_chapter(rows: list[tuple[str, str]], warned: list[str]) -> Chapter:
    return Chapter(
        key="model",
        heading="The model",
        table=[("", "as analysed"), *rows],
        text=" ".join(f"Warning: {each}" for each in warned),
        numbers={"warnings": warned},
    )
