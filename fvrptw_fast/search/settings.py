"""The options of a search, checked once."""

import os
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from fvrptw_fast.model.errors import InputError, one_of, real_number, shown, whole_number
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import (
    MAX_KEPT,
    MAX_OPTIMAL_CUSTOMERS,
    MAX_PYTHON_CUSTOMERS,
    MAX_RESTARTS,
    MAX_THREADS,
)
from fvrptw_fast.model.options import ENGINES, METHODS, OBJECTIVES, option
from fvrptw_fast.model.terms import refuse_terms
from fvrptw_fast.search.greedy import Greedy, checked_greedy

Auto = Literal["auto"]
DEFAULT_RCL_SIZE = 3
GRASP_METHODS = ("paper", "vnd")  # each restart is a greedy construction, independent of the rest


@dataclass(frozen=True)
class Settings:
    """The options of a search, as `solve` documents them."""

    method: str
    rcl_size: int | Auto | None  # exactly one of these two is None
    rcl_threshold: float | Auto | None
    restarts: int | None
    iterations: int | None
    time_limit: float | None
    seed: int
    engine: str
    objective: str
    target: float | None
    keep: int
    greedy: Greedy | None  # None for the built-in one

    @property
    def adaptive(self) -> bool:
        """Whether the RCL is reactive."""
        return "auto" in (self.rcl_size, self.rcl_threshold)

    @property
    def heuristic(self) -> "Settings":
        """The settings for the restarts. Under `optimal`, those are a short run of `ruin`."""
        if self.method != "optimal":
            return self
        return replace(self, method="ruin", restarts=None, time_limit=None)

    @property
    def keywords(self) -> dict[str, Any]:
        """The settings as `solve` takes them."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return values | {"greedy": self.greedy.given if self.greedy else None}

    def check_instance(self, instance: Instance) -> None:
        """Raise an InputError if the method or the engine cannot take this instance."""
        if self.objective != "cost":
            refuse_terms(instance.terms, option("objective", self.objective))
        features = features_of(instance)
        if features and self.method != "ruin":
            raise InputError(
                f"{instance.name} has {', '.join(features)}, which the method {self.method} "
                f"cannot handle; use {option('method', 'ruin')}, with the numba engine"
            )
        customers = instance.n_customers
        if self.method == "optimal" and customers > MAX_OPTIMAL_CUSTOMERS:
            raise InputError(
                f"{instance.name} has {customers:,} customers and the method optimal takes "
                f"{MAX_OPTIMAL_CUSTOMERS}; use {option('method', 'ruin')}"
            )
        if self.engine == "python" and customers > MAX_PYTHON_CUSTOMERS:
            raise InputError(
                f"there are {customers:,} customers and the python engine takes "
                f"{MAX_PYTHON_CUSTOMERS:,}; use {option('engine', 'numba')}"
            )


def checked_settings(
    *,
    method: str | None = None,
    rcl_size: int | Auto | None = None,
    rcl_threshold: float | Auto | None = None,
    restarts: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    engine: str = "numba",
    objective: str = "cost",
    target: float | None = None,
    keep: int = 1,
    greedy: object = None,
) -> Settings:
    """Return the settings with their defaults, or raise an InputError for a bad one."""
    check_compiling()
    one_of(option("engine"), engine, ENGINES)
    if method is None:
        method = "paper" if engine == "python" else "ruin"
    one_of(option("method"), method, METHODS)
    if engine == "python" and method != "paper":
        mend = f"give {option('method', 'paper')}"
        raise InputError(f"the python engine has no method {shown(method)}; {mend}")
    if iterations is not None and method not in ("ruin", "optimal"):
        raise InputError(
            f"{option('iterations')} counts ruin steps, and {shown(method)} has none; "
            f"give {option('restarts')}"
        )
    own_greedy = checked_greedy(greedy)
    if own_greedy and method not in GRASP_METHODS:
        raise InputError(
            f"{option('greedy')} steers the restarts of paper and vnd, and not those of "
            f"{shown(method)}; give {option('method', 'vnd')}"
        )
    if rcl_size is not None and rcl_threshold is not None:
        raise InputError(
            f"{option('rcl_size')} and {option('rcl_threshold')} are two kinds of list; "
            "give one of them"
        )
    if rcl_threshold is None and not _is_auto(rcl_size):
        rcl_size = (
            DEFAULT_RCL_SIZE if rcl_size is None else whole_number(option("rcl_size"), rcl_size, 1)
        )
    if rcl_threshold is not None and not _is_auto(rcl_threshold):
        rcl_threshold = real_number(option("rcl_threshold"), rcl_threshold)
        if rcl_threshold > 1:
            raise InputError(
                f"{option('rcl_threshold')} is {shown(rcl_threshold)}; give 0 to 1, or auto"
            )
    if time_limit is not None and not real_number(option("time_limit"), time_limit):
        raise InputError(f"{option('time_limit')} is 0; give the seconds to search for")
    one_of(option("objective"), objective, OBJECTIVES)
    if target is not None and objective != "cost":
        raise InputError(
            f"{option('target')} is a cost, and {option('objective', objective)} ranks by more; "
            "leave one out"
        )
    if objective == "balance" and method != "ruin":
        raise InputError(
            f"the method {method} cannot handle {option('objective', objective)}; "
            f"use {option('method', 'ruin')}, with the numba engine"
        )
    if restarts is not None:
        restarts = whole_number(option("restarts"), restarts, 1, MAX_RESTARTS)
    if iterations is not None:
        iterations = whole_number(option("iterations"), iterations, 0)
    return Settings(
        method=method,
        rcl_size=rcl_size,
        rcl_threshold=rcl_threshold,
        restarts=restarts,
        iterations=iterations,
        time_limit=None if time_limit is None else float(time_limit),
        seed=whole_number(option("seed"), seed, 0),
        engine=engine,
        objective=objective,
        target=None if target is None else real_number(option("target"), target),
        keep=whole_number(option("keep"), keep, 1, MAX_KEPT),
        greedy=own_greedy,
    )


def is_compiling() -> bool:
    """Return whether Numba will compile, which NUMBA_DISABLE_JIT can prevent."""
    return not os.environ.get("NUMBA_DISABLE_JIT", "").strip("0 ")


def check_compiling() -> None:
    """Raise an InputError if Numba will not compile."""
    if not is_compiling():
        raise InputError("NUMBA_DISABLE_JIT is set, and the kernels only run compiled; unset it")


def checked_threads(threads: int | None) -> int:
    """Return the number of threads: by default, one for each core that the process may use."""
    if threads is not None:
        return whole_number(option("threads"), threads, 1, MAX_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _is_auto(value: object) -> bool:
    return isinstance(value, str) and value == "auto"
