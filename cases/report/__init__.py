"""A finished study in the terminal, as `report.html`, and as files for other programs."""

from .chapter import Chapter
from .publishing import publish
from .study import Study

__all__ = ["Chapter", "Study", "publish"]
