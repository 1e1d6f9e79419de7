"""The manual's commands and snippets, and the example scripts, all run.

A block fenced as `sh` or `python` runs, in the order of its page, and must print the lines of a
`text` block that follows it. Of a `console` block only the lines of `scripts/fvrptw` run: the
others need an install, benchmark data or a cluster.
"""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from streets import HAS_BINDINGS

import fvrptw_fast as fv
from fvrptw_fast.cli.arguments import parser

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
LONGEST_CELL = 100  # characters that a reader sees


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def shell(commands):
    if not HAS_BINDINGS:  # as the walk-through advises
        commands = re.sub(r"--(roads|traffic) \S+", "", commands)
    return subprocess.check_output(["sh", "-ec", commands], text=True, timeout=200)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch, capsys):
    (tmp_path / "fvrptw_fast").symlink_to(Path(fv.__file__).parent)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    printed = ""
    for language, block in blocks(page):
        if language == "sh":
            printed = shell(block)
        elif language == "console":
            printed = shell("\n".join(re.findall(r"^scripts/(fvrptw .*)", block, re.MULTILINE)))
        elif language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "text":
            assert set(block.splitlines()) - {"..."} <= set(printed.splitlines()), printed
        elif "fvrptw-instance" in block:
            Path("block.json").write_text(block)
            assert fv.read("block.json").n_customers


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_manual_names_every_option_and_function():
    manual = "".join(page.read_text() for page in PAGES)
    commands = parser()._subparsers._group_actions[0].choices.values()
    options = {
        option for command in commands for option in re.findall(r"--[\w-]+", command.format_usage())
    }
    assert [name for name in [*options, *fv.__all__] if name not in manual] == []


@pytest.mark.parametrize(
    ("script", "arguments", "words"),
    [
        ("reproduce_paper.py", [], "proven: True"),
        ("genetic.py", [], "feasible True"),
        ("batch.py", [], "100,000 restarts"),
        ("alpha_by_rcl.py", ["out"], "results.csv"),
        ("study.py", ["out", "--instances", "1", "--seeds", "2", "--restarts", "3"], "report.md"),
        ("compare_engines.py", [], "identical: True"),
    ],
)
def test_script(script, arguments, words, tmp_path):
    command = [sys.executable, ROOT / "scripts" / script, *arguments]
    assert words in subprocess.check_output(command, cwd=tmp_path, text=True, timeout=200)


def defined_names(path):
    """The names that a module defines, with `Class.method` for the members of its classes."""
    names = set()
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.Assign):
            names.update(target.id for target in node.targets if isinstance(target, ast.Name))
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            members = (each.name for each in node.body if isinstance(each, ast.FunctionDef))
            names.update([node.name, *(f"{node.name}.{member}" for member in members)])
    return names


def test_the_code_and_the_tests_that_the_manual_names_exist():
    manual = "".join(page.read_text() for page in PAGES)
    named = re.findall(r"`(\w+/[\w/]+\.(?:py|toml))(?:::([\w.]+))?`", manual)
    assert len(named) > 100
    missing = []
    for file, name in named:
        places = [folder / file for folder in (ROOT / "fvrptw_fast", ROOT / "tests", ROOT)]
        found = [place for place in places if place.exists()]
        if not found or (name and name not in defined_names(found[0])):
            missing.append((file, name))
    assert missing == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_table_cell_holds_a_paragraph(page):
    rows = re.findall(r"^\|(.*)\|$", page.read_text(), re.MULTILINE)
    cells = [re.sub(r"\]\(.*?\)|[`[]", "", cell).strip() for row in rows for cell in row.split("|")]
    several_sentences = re.compile(r"\w\. [A-Z]")
    assert [c for c in cells if len(c) > LONGEST_CELL or several_sentences.search(c)] == []
