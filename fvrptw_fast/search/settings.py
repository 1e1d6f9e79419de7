"""The options of a search, checked once."""

import os
from dataclasses import dataclass, replace
from typing import Literal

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
from fvrptw_fast.model.options import ENGINES, METHODS, OBJECTIVES

Auto = Literal["auto"]
DEFAULT_RCL_SIZE = 3


@dataclass(frozen=True)
class Settings:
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

    @property
    def adaptive(self) -> bool:
        return "auto" in (self.rcl_size, self.rcl_threshold)

    @property
    def heuristic(self) -> "Settings":
        """Those of the restarts. A proof follows a short search, and has the rest of the time."""
        if self.method != "optimal":
            return self
        return replace(self, method="ruin", restarts=None, time_limit=None)

    def check_instance(self, instance: Instance) -> None:
        features = features_of(instance)
        if features and self.method != "ruin":
            raise InputError(
                f"{instance.name} has {', '.join(features)}, which the method {self.method} "
                "cannot handle; use --method ruin, with the numba engine"
            )
        customers = instance.n_customers
        if self.method == "optimal" and customers > MAX_OPTIMAL_CUSTOMERS:
            raise InputError(
                f"{instance.name} has {customers:,} customers and the method optimal takes "
                f"{MAX_OPTIMAL_CUSTOMERS}; use --method ruin"
            )
        if self.engine == "python" and customers > MAX_PYTHON_CUSTOMERS:
            raise InputError(
                f"there are {customers:,} customers and the python engine takes "
                f"{MAX_PYTHON_CUSTOMERS:,}; use --engine numba"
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
) -> Settings:
    check_compiling()
    one_of("engine", engine, ENGINES)
    if method is None:
        method = "paper" if engine == "python" else "ruin"
    one_of("method", method, METHODS)
    if engine == "python" and method != "paper":
        raise InputError(f"the python engine has no method {shown(method)}; give --method paper")
    if iterations is not None and method not in ("ruin", "optimal"):
        raise InputError(
            f"--iterations counts ruin steps, and {shown(method)} has none; give --restarts"
        )
    if rcl_size is not None and rcl_threshold is not None:
        raise InputError("--rcl-size and --rcl-threshold are two kinds of list; give one of them")
    if rcl_threshold is None and rcl_size != "auto":
        rcl_size = DEFAULT_RCL_SIZE if rcl_size is None else whole_number("--rcl-size", rcl_size, 1)
    if rcl_threshold is not None and rcl_threshold != "auto":
        rcl_threshold = real_number("--rcl-threshold", rcl_threshold)
        if rcl_threshold > 1:
            raise InputError(f"--rcl-threshold is {shown(rcl_threshold)}; give 0 to 1, or auto")
    if time_limit is not None and not real_number("--time-limit", time_limit):
        raise InputError("--time-limit is 0; give the seconds to search for")
    if target is not None and objective == "vehicles":
        raise InputError(
            "--target is a cost, and --objective vehicles ranks by more; leave one out"
        )
    return Settings(
        method=method,
        rcl_size=rcl_size,
        rcl_threshold=rcl_threshold,
        restarts=None
        if restarts is None
        else whole_number("--restarts", restarts, 1, MAX_RESTARTS),
        iterations=None if iterations is None else whole_number("--iterations", iterations, 0),
        time_limit=None if time_limit is None else float(time_limit),
        seed=whole_number("--seed", seed, 0),
        engine=engine,
        objective=one_of("objective", objective, OBJECTIVES),
        target=None if target is None else real_number("--target", target),
        keep=whole_number("keep", keep, 1, MAX_KEPT),
    )


def is_compiling() -> bool:
    return not os.environ.get("NUMBA_DISABLE_JIT", "").strip("0 ")


def check_compiling() -> None:
    if not is_compiling():
        raise InputError("NUMBA_DISABLE_JIT is set, and the kernels only run compiled; unset it")


def checked_threads(threads: int | None) -> int:
    if threads is not None:
        return whole_number("--threads", threads, 1, MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
