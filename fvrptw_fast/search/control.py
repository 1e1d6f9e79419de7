"""The clock, Ctrl-C and progress reports, none of which a kernel can see."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

Reporter = Callable[[float, int, float], None]  # gets the share done, customers missing and cost

SLICE_SECONDS = 0.04
# Preparation may overrun the limit by this much, so that a short limit still gives a plan.
GRACE_SECONDS = 0.15
# The construction may then do this much more work, which is enough for some 5,000 customers.
GRACE_WORK = 12_000_000
ASIDE_SHARE = 0.1  # of the time limit, which work beside the search may add to it


class OutOfTime(Exception):
    """Time ran out, or Ctrl-C was pressed, in a step that has no partial result to give."""


class Control:
    """Knows when a search must end, and passes its progress on."""

    def __init__(
        self,
        time_limit: float | None = None,
        reporter: Reporter | None = None,
        interrupt: threading.Event | None = None,
    ) -> None:
        self.limit = time_limit or math.inf
        self.timed = bool(time_limit)
        self.interrupt = interrupt or threading.Event()
        self._reporter = reporter
        self._done = 0.0
        self.is_stopped = False
        self._whole: Control | None = None  # of which this is a stage
        self._started = time.perf_counter()

    @property
    def elapsed(self) -> float:
        """The seconds since the search began."""
        return time.perf_counter() - self._started

    @property
    def left(self) -> float:
        """The seconds until the time limit, which are negative once it has passed."""
        return self.limit - self.elapsed

    @property
    def over(self) -> bool:
        """Whether the search must end now."""
        return self.is_stopped or self.interrupt.is_set() or self.left <= 0

    def stop(self) -> None:
        """End the search as a time limit would."""
        self.is_stopped = True
        if self._whole:
            self._whole.stop()

    def stage(self, share: float, *, shows_costs: bool) -> "Control":
        """Return the control for a part of the search that gets this share of the time left."""
        before = self._done

        def report(done: float, missing: int, cost: float) -> None:
            self.report(
                before + (1 - before) * share * done, missing, cost if shows_costs else math.inf
            )

        stage = Control(
            max(share * self.left, 1e-3) if self.timed else None, report, self.interrupt
        )
        stage._whole = self
        return stage

    def checkpoint(self) -> None:
        """Raise OutOfTime after Ctrl-C, or once the limit and its grace have passed."""
        if self.interrupt.is_set() or self.left < -GRACE_SECONDS:
            raise OutOfTime

    def check_interrupt(self) -> None:
        """Raise OutOfTime after Ctrl-C."""
        if self.interrupt.is_set():
            raise OutOfTime

    @contextmanager
    def aside(self) -> Iterator[Callable[[], None]]:
        """Stop the search's clock for the work inside, and give that work a checkpoint.

        The checkpoint ends the work quietly once it has taken its share of time, or after Ctrl-C.
        """
        began = time.perf_counter()

        def checkpoint() -> None:
            self.check_interrupt()
            if time.perf_counter() - began > ASIDE_SHARE * self.limit:
                raise OutOfTime

        with suppress(OutOfTime):
            yield checkpoint
        self._started += time.perf_counter() - began

    def report(self, done: float, missing: int, cost: float) -> None:
        """Pass on the share that is done, and how good the best plan is."""
        self._done = done
        if self._reporter:
            self._reporter(min(max(done, self.elapsed / self.limit), 1.0), missing, cost)


class SliceSizer:
    """Sizes slices of work so that each takes a set time. Their size never changes a result."""

    def __init__(self, control: Control, first: int) -> None:
        self._control = control
        self._rate = first / SLICE_SECONDS

    @contextmanager
    def slice(self, longest: float = SLICE_SECONDS) -> Iterator[int]:
        """Give the amount of work for a slice that is run inside, and learn from its time."""
        work = max(1, int(self._rate * min(longest, max(self._control.left, 0.001))))
        started = time.perf_counter()
        yield work
        # A slice may end early for lack of work, so a fast one raises the rate only so far.
        self._rate = min(work / max(time.perf_counter() - started, 1e-6), 2 * self._rate, 1e10)


@contextmanager
def catching_interrupts(interrupt: threading.Event) -> Iterator[None]:
    """Let Ctrl-C set the event in place of raising, unless the program has its own handler."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: interrupt.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
