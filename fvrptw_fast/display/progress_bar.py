"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Show = Callable[[str, float, str], None]  # takes a title, the share that is done, and a detail


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Show | None]:
    """Give a function that shows the bar, or None if no bar is wanted or possible.

    The bar appears at the first call, and starts afresh with each new title.
    """
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left  {task.fields[detail]}", markup=False),
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=8,
    )

    def show(title: str, done: float, detail: str) -> None:
        if bar.tasks and bar.tasks[0].description != title:
            bar.remove_task(bar.task_ids[0])
        if not bar.tasks:
            bar.add_task(title, total=1, detail=detail)
        bar.update(bar.task_ids[0], completed=done, detail=detail)

    with bar:
        yield show
