"""`write`: an instance or a plan into a file, whose ending decides its format."""

import warnings
from collections.abc import Collection
from pathlib import Path
from typing import BinaryIO

from fvrptw_fast.display.wording import counted
from fvrptw_fast.formats.files import PathLike, as_path, replacing, write_bytes
from fvrptw_fast.formats.instance_writer import write_instance_json
from fvrptw_fast.formats.plan_arguments import PlanLike, as_plan
from fvrptw_fast.formats.plan_json import document_text, plan_document
from fvrptw_fast.formats.sol import sol_bytes
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan, Result
from fvrptw_fast.model.terms import refuse_terms
from fvrptw_fast.roads.shapes import shapes_of, with_ferries_noted

INSTANCE_ENDINGS = (".json", ".xlsx")
VROOM_ENDING = ".vroom.json"
PLAN_ENDINGS = (".json", ".sol", ".csv", ".xlsx", ".html", ".geojson", ".png", ".svg")


def write(subject: Instance | PlanLike, path: PathLike) -> None:
    """Write an instance or a plan to a file, whole or not at all.

    Parameters
    ----------
    subject : Instance, Plan, Result or dict
        What to write. A dict must come from `Sweep.plan`.
    path : str or path
        The file, whose ending decides the format. An instance goes to .json or .xlsx. A plan also
        goes to .sol, .csv, .html, .geojson, .png or .svg, and that of a VROOM problem to
        .vroom.json.

    Raises
    ------
    InputError
        If the ending does not suit the subject, or the file cannot be written.

    Warns
    -----
    UserWarning
        If a text is too long for a workbook's cell, and is cut short.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.write(fv.example("bakery"), "bakery.xlsx")
    >>> fv.read("bakery.xlsx").n_customers
    24
    """
    if isinstance(subject, dict):
        subject = as_plan(subject)
    if not isinstance(subject, Instance | Plan | Result):
        raise InputError(
            f"{shown(subject)} cannot be written; give an Instance, a Plan or a Result"
        )
    target = as_path(path)
    for notice in write_with_notices(subject, target):
        warnings.warn(notice, stacklevel=2)


def write_with_notices(subject: Instance | Plan | Result, target: Path) -> list[str]:
    """Write the file, and return a notice if it could not hold every text whole."""
    cut: list[str] = []
    if isinstance(subject, Instance):
        cut = _write_instance(subject, target)
    elif target.name.lower().endswith(VROOM_ENDING):
        _write_vroom_answer(subject, target)
    elif checked_ending(target, PLAN_ENDINGS) in (".html", ".geojson"):
        _write_map(as_plan(subject), target)
    else:
        with replacing(target) as file:
            cut = _write_plan(subject, target.suffix.lower(), file)
    if not cut:
        return []
    others = f", as did {counted(len(cut) - 1, 'other')}" if len(cut) > 1 else ""
    return [f"{target}, {cut[0]}. It lost its end{others}."]


def checked_ending(path: Path, endings: Collection[str]) -> str:
    """Return the path's ending in lower case, which must be one of these."""
    if path.suffix.lower() not in endings:
        raise InputError(
            f"{path}: the ending {shown(path.suffix)} is unknown; use {', '.join(endings)}"
        )
    return path.suffix.lower()


def check_suits(instance: Instance, path: Path) -> None:
    """Raise an InputError before the search if the instance's plans cannot go to this path."""
    if path.suffix.lower() == ".geojson":
        from fvrptw_fast.formats.geojson import degrees_of

        with located(path):
            degrees_of(instance)
    if path.name.lower().endswith(VROOM_ENDING):
        from fvrptw_fast.formats.vroom.answer import terms_of

        with located(path):
            terms_of(instance)


def _write_vroom_answer(subject: Plan | Result, target: Path) -> None:
    from fvrptw_fast.formats.vroom.answer import vroom_answer

    solving = subject.seconds if isinstance(subject, Result) else 0.0
    with located(target):
        answer = vroom_answer(as_plan(subject), solving=solving)
    write_bytes(target, document_text(answer).encode())


def _write_instance(instance: Instance, target: Path) -> list[str]:
    """Write the instance, and say which cells were cut short."""
    ending = checked_ending(target, INSTANCE_ENDINGS)
    refuse_terms(instance.terms, f"{target}: the file")
    with replacing(target) as file:
        if ending == ".json":
            write_instance_json(instance, file)
            return []
        from fvrptw_fast.formats.tables.template import write_template

        return write_template(instance, file)


def _write_map(plan: Plan, target: Path) -> None:
    """Write a page or GeoJSON. If the roads fail now, the error comes only after the file."""
    check_suits(plan.instance, target)
    shapes = shapes_of(plan)
    with replacing(target) as file:
        if target.suffix.lower() == ".html":
            from fvrptw_fast.report.page import plan_page

            file.write(plan_page(with_ferries_noted(plan, shapes), shapes).encode(errors="replace"))
        else:
            from fvrptw_fast.formats.geojson import write_geojson

            write_geojson(plan, shapes, file)
    if shapes.failure:
        raise InputError(f"{target}: it shows straight lines in place of roads: {shapes.failure}")


def _write_plan(subject: Plan | Result, ending: str, file: BinaryIO) -> list[str]:
    """Write the plan, and say which cells were cut short."""
    plan = as_plan(subject)
    if ending == ".json":
        file.write(document_text(plan_document(subject)).encode())
    elif ending == ".sol":
        file.write(sol_bytes(plan))
    elif ending == ".csv":
        from fvrptw_fast.formats.tables.plan_table import write_plan_csv

        write_plan_csv(plan, file)
    elif ending == ".xlsx":
        from fvrptw_fast.formats.tables.plan_table import write_plan_workbook

        return write_plan_workbook(plan, file)
    else:
        from fvrptw_fast.report.plan_plots import save_plan_picture

        save_plan_picture(plan, file, ending[1:])
    return []
