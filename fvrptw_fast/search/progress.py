"""Progress on standard error: a bar in a terminal, and elsewhere only a word about compiling."""

import math
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fvrptw_fast.display.progress_bar import Show, progress_bar
from fvrptw_fast.display.wording import cost_text
from fvrptw_fast.search.control import catching_interrupts

_COMPILING = "Compiling the search. This takes up to a minute, once."


class Display:
    """Shows the progress of a search or a sweep, if the caller wants that."""

    def __init__(self, wanted: bool, bar: Show | None = None) -> None:
        self._wanted = wanted
        self._bar = bar

    def show(self, title: str, done: float, detail: str) -> None:
        """Set the bar's title, the share that is done, and a detail after it."""
        if self._bar:
            self._bar(title, done, detail)

    def searching(self, done: float, missing: int, cost: float) -> None:
        """Show how far the search is, and how good its best plan."""
        if cost == math.inf:
            detail = ""
        elif missing:
            detail = f"best {cost_text(cost)}, {missing} unserved"
        else:
            detail = f"best {cost_text(cost)}"
        self.show("Searching", done, detail)

    @contextmanager
    def announcing_compilation(self) -> Iterator[None]:
        """Say so if a kernel is compiled inside, rather than loaded from the cache.

        Ctrl-C is raised between the compiler's passes, because LLVM's callbacks would swallow it
        inside one.
        """
        if not self._wanted:
            yield
            return
        from numba.core import event

        interrupt = threading.Event()

        class Announcer(event.Listener):  # type: ignore[misc]
            said = False

            def on_start(self, _: object) -> None:
                if not self.said:
                    self.said = True
                    print(_COMPILING, file=sys.stderr, flush=True)
                if interrupt.is_set():
                    raise KeyboardInterrupt

            def on_end(self, _: object) -> None:
                """Do nothing, but Numba requires this method."""

        with catching_interrupts(interrupt), event.install_listener("numba:run_pass", Announcer()):
            yield
        if interrupt.is_set():
            raise KeyboardInterrupt


@contextmanager
def progress_display(asked: object) -> Iterator[Display]:
    """Give a display for the caller's `progress` argument."""
    wanted = bool(asked) and not callable(asked)  # a function takes the bar's place
    with progress_bar(wanted) as bar:
        yield Display(wanted, bar)
