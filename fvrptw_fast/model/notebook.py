"""Small tables for a notebook to show."""

from collections.abc import Iterable, Sequence
from html import escape

from fvrptw_fast.model.wording import printable

MOST_ROWS = 30


def html_table(caption: str, header: Sequence[str], rows: Sequence[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        texts = ("" if cell is None else escape(printable(str(cell))) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        body += line("td", [f"and {len(rows) - MOST_ROWS:,} more"])
    title = escape(printable(caption))
    return f"<table><caption>{title}</caption>{line('th', header)}{body}</table>"
