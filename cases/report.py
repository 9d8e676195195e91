"""A finished study in the terminal, as `report.html`, and as files for other programs."""

from .app.report import Chapter, Study, publish

__all__ = ["Chapter", "Study", "publish"]
