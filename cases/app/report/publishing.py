"""Write a finished study's files, and show its result in the terminal."""

import os
from collections.abc import Sequence
from pathlib import Path

import shellfem as sf
import uq

from . import console, page, summary
from .chapter import Chapter
from .study import Study

SHAPES = ("perfect", "typical", "weakest")
FILE_NAMES = ("report.html", "summary.json", "samples.csv", *(f"{name}.vtu" for name in SHAPES))


def publish(study: Study, folder: str | os.PathLike[str]) -> None:
    """Print the result, and write the report, the summary, the samples and three shapes."""
    from .study_page import render  # Matplotlib is slow to import, and --help should be quick

    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    study.result.samples.write_csv(folder / "samples.csv", value_name="knockdown")
    summary.write(folder / "summary.json", summary.of_study(study))
    for name in SHAPES:
        sf.write_vtu(folder / f"{name}.vtu", study.paths[name][-1])
    (folder / "report.html").write_text(render(study), encoding="utf-8")
    console.show_study(study)
    console.show_chapters(study.chapters, folder / "report.html")


def publish_chapters(
    title: str, about: str | None, samples: uq.Samples, chapters: Sequence[Chapter], folder: Path
) -> None:
    """The same for a case whose result is no knock-down factor."""
    samples.write_csv(folder / "samples.csv")
    summary.write(folder / "summary.json", summary.of_chapters(title, samples, chapters))
    count = f"{len(samples):,} samples, of which {samples.failed.sum():,} failed"
    parts = [page.paragraph(f"{count}.", style="quiet"), *map(page.paragraph, samples.changes)]
    parts += map(page.chapter, chapters)
    (folder / "report.html").write_text(page.whole(title, about or "", parts), encoding="utf-8")
    print(f"{title}: {count}", *samples.changes, sep="\n")
    console.show_chapters(chapters, folder / "report.html")
