"""What the commands share: opening a file, and showing a table."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import shellfem as sf
from shellfem.decks import Step, open_deck

from ..studyfile import StudyFile, read_study


@dataclass(frozen=True)
class Opened:
    model: sf.Model
    step: Step | None
    study: StudyFile | None = None


def file_flags(kinds: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser()
    parser.add_argument("file", type=Path, metavar="FILE", help=kinds)
    parser.add_argument("--step", help="number or name of a deck's step or subcase")
    return parser


def is_study(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def open_model(options: argparse.Namespace, *, order: int | None = None) -> Opened:
    if not is_study(options.file):
        deck = open_deck(options.file, options.step)
        return Opened(deck.model.with_order(order) if order else deck.model, deck.step)
    if options.step is not None:
        raise sf.ModelError("--step is for a deck. In a study file, set `step` under [deck].")
    study = read_study(options.file, order=order)
    return Opened(study.model, study.step, study)


def show(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
