"""Results in the terminal."""

from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Column, Table

from .chapter import Chapter
from .notes import notes
from .study import Study
from .tables import results_table


def show_study(study: Study) -> None:
    remarks = Table.grid(padding=(0, 2))
    for topic, text in notes(study).items():
        remarks.add_row(topic, text)
    console = _console()
    console.print(
        "\nKnock-down factor (buckling load / perfect load) ± standard error", style="bold"
    )
    console.print(_table(results_table(study, every_level=False)), remarks)


def show_chapters(chapters: Sequence[Chapter], report: Path) -> None:
    """Each chapter, and then where the report is."""
    console = _console()
    for chapter in chapters:
        console.print(f"\n{chapter.heading}", style="bold")
        console.print(*filter(None, [chapter.table and _table(chapter.table), chapter.text]))
    console.print(f"\nReport: {report}", soft_wrap=True)


def _console() -> Console:
    console = Console(highlight=False, markup=False, emoji=False)
    console.width = min(console.width, 100)
    return console


def _table(rows: Sequence[Sequence[str]]) -> Table:
    columns = [Column(heading, overflow="fold") for heading in rows[0]]
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for row in rows[1:]:
        table.add_row(*row)
    return table
