"""Empty figures and colours that match those of `uq.plots`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, RED, GREY = "#1f6aa5", "#d1600f", "#2a7f4f", "#b3261e", "#55626e"
PAGE_WIDTH = 9  # inches


def panels(
    rows: int, columns: int, *, height: float, sharex: bool = False
) -> tuple["Figure", list["Axes"]]:
    """A figure as wide as the page, and its axes row by row."""
    from matplotlib.figure import Figure  # slow to import, and --help should be quick

    figure = Figure(figsize=(PAGE_WIDTH, height), layout="constrained")
    figure.subplots(rows, columns, sharex=sharex, subplot_kw={"axisbelow": True})
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e6eaee", linewidth=0.6)
    return figure, figure.axes
