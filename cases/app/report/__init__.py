"""The report: in the terminal, as a page and as files. `cases.report` is its public part."""

from .chapter import Chapter, Picture, comparison
from .notes import reservations
from .publishing import publish, publish_chapters
from .study import Study
from .summary import cuts
from .tables import fuzzy_table

__all__ = [
    "Chapter",
    "Picture",
    "Study",
    "comparison",
    "cuts",
    "fuzzy_table",
    "publish",
    "publish_chapters",
    "reservations",
]
