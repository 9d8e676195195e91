"""An HTML page with every picture inside it, and its parts. All text is escaped here."""

import base64
import io
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files
from string import Template

from .chapter import Chapter, Picture


def whole(title: str, description: str, parts: Iterable[str]) -> str:
    template = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(title), description=escape(description), body="\n".join(parts)
    )


def chapter(content: Chapter) -> str:
    parts = [heading(content.heading), table(content.table), paragraph(content.text)]
    return "\n".join([*parts, *map(picture, content.pictures())])


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def paragraph(text: str, *, style: str = "plain") -> str:
    return f'<p class="{style}">{escape(text)}</p>' if text else ""


def topics(texts: Mapping[str, str]) -> str:
    items = (f"<dt>{escape(topic)}</dt><dd>{escape(text)}</dd>\n" for topic, text in texts.items())
    return f"<dl>\n{''.join(items)}</dl>"


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the header."""

    def row(number: int, cells: Sequence[str]) -> str:
        tag = "td" if number else "th"
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    body = "".join(row(number, cells) for number, cells in enumerate(rows))
    return f'<div class="wide"><table>{body}</table></div>' if rows else ""


def picture(content: Picture) -> str:
    title, figure, caption = content
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=150, metadata={"Software": None})
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return (
        f'{heading(title)}\n<figure><img alt="{escape(title)}" src="{source}">\n'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
