"""The report of a whole sweep: its tables and figures, with a page in Markdown and one in LaTeX."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from matplotlib.figure import Figure

from fvrptw_fast.display.wording import counted, in_a_sentence, printable
from fvrptw_fast.formats.files import replacing, write_bytes
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.version import __version__
from fvrptw_fast.report.figures import PrintableFigure, save
from fvrptw_fast.report.study.markup import (
    Table,
    as_csv,
    as_latex,
    as_markdown,
    latex_text,
    markdown_text,
)
from fvrptw_fast.report.study.tables import SETTINGS, by_class, by_instance, mean_gaps, paired_tests
from fvrptw_fast.report.sweep_plots import figures_of_cases, gap_figure, plot_performance_profile
from fvrptw_fast.sweeps.manifest import Manifest
from fvrptw_fast.sweeps.statistics import grouped
from fvrptw_fast.sweeps.table import Row

PAGE = "report.md"
MOST_INSTANCES = 6  # that get figures of their own
MOST_INLINE_ROWS = 100  # of a table that the page in Markdown shows, and does not only link to
_DOTS_AN_INCH = 200
_FORMATS = {"md": as_markdown, "csv": as_csv, "tex": as_latex}
_SHARED = ("objective", "engine", "restarts", "iterations", "time_limit")
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{lmodern,booktabs,longtable,graphicx}
\setlength{\LTcapwidth}{\textwidth}
\setlength{\tabcolsep}{4pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\raggedright"""


def tables_of(rows: Sequence[Row]) -> list[Table]:
    """Return the tables of a report."""
    classes = by_class(rows)
    return [mean_gaps(rows, classes.rows), classes, paired_tests(rows), by_instance(rows)]


def write_study(
    rows: Sequence[Row], tables: Sequence[Table], manifest: Manifest, out: Path
) -> None:
    """Write the tables and the figures into a folder, and last the two pages that show them."""
    for table in tables:
        for ending, text_of in _FORMATS.items():
            write_bytes(out / f"{table.name}.{ending}", text_of(table).encode())
    figures = []
    for name, figure in _figures(rows):
        figures.append(name)
        for kind in ("pdf", "png"):
            with replacing(out / f"{name}.{kind}") as file:
                save(figure, file, kind, _DOTS_AN_INCH)
    facts = list(_facts(rows, manifest))
    write_bytes(out / "report.tex", _latex_page(facts, tables, figures).encode())
    write_bytes(out / PAGE, _markdown_page(facts, tables, figures).encode())


def _figures(rows: Sequence[Row]) -> Iterator[tuple[str, Figure]]:
    """Yield the figures over all instances, and then those of a few instances."""
    with suppress(InputError):  # the searches may share no problem
        figure = PrintableFigure(figsize=(7.5, 5), layout="constrained")
        plot_performance_profile(rows, figure.add_subplot())
        yield "performance-profile", figure
    yield "gaps", gap_figure(rows)
    instances = list(dict.fromkeys(row["instance"] for row in rows))
    if len(instances) > MOST_INSTANCES:
        instances = [runs[0]["instance"] for runs in grouped(rows, ["class"]).values()]
    yield from figures_of_cases([r for r in rows if r["instance"] in instances[:MOST_INSTANCES]])


def _facts(rows: Sequence[Row], manifest: Manifest) -> Iterator[tuple[str, str]]:
    """Yield the name and the text of each fact that someone needs to repeat the study."""
    instances = counted(len({row["instance"] for row in rows}), "instance")
    size = f"{counted(len(rows), 'run')} on {instances}"
    if missing := len(manifest.keys) - len(rows):
        size += f". The sweep is not finished: it lacks {counted(missing, 'more run')}"
    yield "Size", size
    versions = in_a_sentence(sorted({row["version"] for row in rows}))
    yield "Version", f"fvrptw_fast {versions} ran the sweep, and {__version__} made this report"
    shared = {name: manifest.settings.get(name) for name in _SHARED}
    for column in SETTINGS:
        values = {row[column.key] for row in rows}
        shared[column.key] = values.pop() if len(values) == 1 else None
    yield "In all runs", "; ".join(f"{k} {v}" for k, v in shared.items() if v is not None)
    for run in manifest.runs:
        yield "Command", str(run.get("command"))
        yield "Hardware", str(run.get("hardware"))
    if {row["version"] for row in rows} - {run.get("version") for run in manifest.runs}:
        yield "Command and hardware", "not recorded for the runs of versions before 0.3.0"


def _markdown_page(
    facts: Sequence[tuple[str, str]], tables: Sequence[Table], figures: Sequence[str]
) -> str:
    items = []
    for name, text in facts:
        is_code = name == "Command" and "`" not in text
        items.append(f"- **{name}:** {f'`{printable(text)}`' if is_code else markdown_text(text)}")
    parts = ["# Report of a sweep", "\n".join(items)]
    for table in tables:
        links = ", ".join(f"[{table.name}.{end}]({table.name}.{end})" for end in _FORMATS)
        parts += [f"## {table.title}", f"{counted(len(table.rows), 'row')}: {links}"]
        if 0 < len(table.rows) <= MOST_INLINE_ROWS:
            parts.append(as_markdown(table).rstrip())
    parts += ["## Figures", *(f"![{name}]({name}.png)" for name in figures)]
    return "\n\n".join(parts) + "\n"


def _latex_page(
    facts: Sequence[tuple[str, str]], tables: Sequence[Table], figures: Sequence[str]
) -> str:
    size = r"width=\textwidth,height=0.46\textheight,keepaspectratio"
    parts = [
        _PREAMBLE,
        r"\section*{Report of a sweep}",
        *(rf"\textbf{{{name}:}} {latex_text(text)}" for name, text in facts),
        *(rf"{{\small\input{{{table.name}.tex}}}}" for table in tables if table.rows),
        "\n".join(rf"\includegraphics[{size}]{{{name}.pdf}}" for name in figures),
        r"\end{document}",
    ]
    return "\n\n".join(parts) + "\n"
