"""Small tables of text: as lines for a terminal, and as HTML for a notebook."""

from collections.abc import Iterable, Sequence
from html import escape

from fvrptw_fast.display.wording import (
    printable,
)

MOST_ROWS = 30


def html_table(caption: str, header: Sequence[str], rows: Sequence[Iterable[object]]) -> str:
    """Return the first rows as an HTML table, in which every cell stays text."""

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = ("" if cell is None else escape(printable(str(cell))) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        body += line("td", [f"and {len(rows) - MOST_ROWS:,} more"])
    title = escape(printable(caption))
    return f"<table><caption>{title}</caption>{line('th', header)}{body}</table>"


def aligned(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """Return the rows as lines with their columns aligned. Those in `right` are flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [min(max(map(_width, column)), 40) for column in zip(*cells, strict=True)]

    def padded(index: int, cell: str) -> str:
        gap = " " * (widths[index] - _width(cell))
        return gap + cell if index in right else cell + gap

    return ["  ".join(padded(*entry) for entry in enumerate(row)).rstrip() for row in cells]


def _width(text: str) -> int:
    """Return how many cells of a terminal the text fills."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
