"""`write_report`: from a sweep's folder to the tables and the figures of a paper."""

from pathlib import Path

from fvrptw_fast.formats.files import PathLike, as_path
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.sweeps.rows import finished_rows
from fvrptw_fast.sweeps.store import Folder
from fvrptw_fast.sweeps.table import Sweep


def write_report(folder: PathLike, out: PathLike | None = None) -> Path:
    """Write a sweep's tables by class and by instance, its paired tests and its figures.

    The tables come as Markdown, CSV and LaTeX, and the figures as PDF and PNG. `report.md` and
    `report.tex` show them together, with the version, the hardware and the command.

    Parameters
    ----------
    folder : str or path
        The folder that was a sweep's `out`.
    out : str or path, optional
        The folder to write to. The default is `report` inside `folder`.

    Returns
    -------
    pathlib.Path
        The file `report.md`.

    Raises
    ------
    InputError
        If the folder holds no finished run, or a file cannot be written.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> _ = fv.sweep("bakery", method="paper", seed=[1, 2], restarts=10, out="rounds")
    >>> fv.write_report("rounds").as_posix()
    'rounds/report/report.md'
    """
    store = Folder(as_path(folder))
    target = store.path / "report" if out is None else as_path(out)
    manifest = store.manifest()
    rows = Sweep(finished_rows(store, manifest), store)
    if not rows:
        raise InputError(f"{store.path}: no run of this sweep is finished; run it again")

    from fvrptw_fast.report.study import PAGE, tables_of, write_study  # imports Matplotlib

    tables = tables_of(rows)
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{target}: it cannot hold a report ({error.strerror}); choose another folder"
        ) from None
    write_study(rows, tables, manifest, target)
    return target / PAGE
