"""A table of a study as Markdown, CSV and LaTeX. In each, a user's text stays text."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from fvrptw_fast.display.wording import printable
from fvrptw_fast.formats.tables.files.sheets import guarded
from fvrptw_fast.sweeps.table import Row

_MARKDOWN_SPECIALS = re.compile(r"([\\`*\[\]|<>&~$#]|(?<![^\W_])_|_(?![^\W_]))")
_LATEX_SPECIALS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "'": r"\textquotesingle{}"},
    **{"-": "{-}", "[": "{[}", "*": "{*}"},  # which would join a neighbour, or the end of a row
}
_LAST_LATIN = "\xff"  # pdfLaTeX stops at most letters beyond


class Column(NamedTuple):
    """One column of a table."""

    key: str  # in the rows, and its header in CSV
    heading: str
    style: str = ""  # how a number is formatted; without one, the column holds text

    def text(self, value: Any) -> str:
        """Return a value as a reader should see it."""
        if value is None:
            return ""
        text = format(value, self.style)
        return text.lstrip("-") if self.style and not float(text) else text  # no -0.00


class Table(NamedTuple):
    """A table, with what a reader must know to understand it."""

    name: str  # of its files
    title: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]

    def cells(self) -> list[list[str]]:
        """Return the text of each cell below the headings."""
        return [[column.text(row[column.key]) for column in self.columns] for row in self.rows]


def as_csv(table: Table) -> str:
    """Return the table with all the digits of its numbers."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(column.key for column in table.columns)
    for row in table.rows:
        values = (row[column.key] for column in table.columns)
        writer.writerow(guarded(value) if isinstance(value, str) else value for value in values)
    return text.getvalue()


def markdown_text(text: str) -> str:
    """Return the text so that none of it is taken for Markdown or HTML."""
    escaped = _MARKDOWN_SPECIALS.sub(r"\\\1", printable(text))
    return escaped.replace("\\<", "&lt;").replace("\\&", "&amp;")


def as_markdown(table: Table) -> str:
    """Return the caption and the table."""
    lines = [
        [markdown_text(column.heading) for column in table.columns],
        ["---:" if column.style else "---" for column in table.columns],
        *([markdown_text(cell) for cell in row] for row in table.cells()),
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"{markdown_text(table.caption)}\n\n{body}"


def latex_text(text: str) -> str:
    """Return the text so that pdfLaTeX prints it. A letter that it lacks is given by its number."""
    return "".join(
        _LATEX_SPECIALS.get(char, char) if char <= _LAST_LATIN else f"(U+{ord(char):04X})"
        for char in printable(text)
    )


def as_latex(table: Table) -> str:
    """Return the table for the packages longtable and booktabs."""

    def cell(column: Column, text: str) -> str:
        if not column.style:
            return latex_text(text)
        return f"$-${text[1:]}" if text.startswith("-") else text

    def stacked(heading: str) -> str:
        words = r"\\".join(map(latex_text, heading.split()))
        return rf"\shortstack{{{words}}}"

    alignment = "".join("r" if column.style else "l" for column in table.columns)
    head = [
        r"\toprule",
        " & ".join(stacked(c.heading) for c in table.columns) + r" \\",
        r"\midrule",
    ]
    lines = [
        rf"\begin{{longtable}}{{{alignment}}}",
        rf"\caption{{{latex_text(f'{table.title}. {table.caption}')}}} \\",
        *(*head, r"\endfirsthead", *head, r"\endhead"),
        *(" & ".join(map(cell, table.columns, row)) + r" \\" for row in table.cells()),
        r"\bottomrule",
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"
