"""Vehicle routing with time windows under triangular fuzzy travel times.

The names in `__all__` are the public interface. The modules behind them are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fvrptw_fast.version import __version__

if TYPE_CHECKING:
    from fvrptw_fast.errors import InputError
    from fvrptw_fast.evaluation import evaluate
    from fvrptw_fast.formats.reading import example, read, read_plan
    from fvrptw_fast.formats.writing import write
    from fvrptw_fast.fuzzy import Triangular
    from fvrptw_fast.generator import generate
    from fvrptw_fast.instance import Instance, Vehicle
    from fvrptw_fast.plan import Plan, Result, Route, Stop, Unserved, Violation
    from fvrptw_fast.report.plan_plots import plot_routes, plot_timeline
    from fvrptw_fast.report.sweep_plots import (
        plot_heatmap,
        plot_price_of_confidence,
        plot_restart_costs,
        plot_time_to_target,
    )
    from fvrptw_fast.solver import solve
    from fvrptw_fast.sweeps.running import sweep
    from fvrptw_fast.sweeps.store import load_sweep
    from fvrptw_fast.sweeps.table import Sweep

__all__ = [
    "InputError",
    "Instance",
    "Plan",
    "Result",
    "Route",
    "Stop",
    "Sweep",
    "Triangular",
    "Unserved",
    "Vehicle",
    "Violation",
    "__version__",
    "evaluate",
    "example",
    "generate",
    "load_sweep",
    "plot_heatmap",
    "plot_price_of_confidence",
    "plot_restart_costs",
    "plot_routes",
    "plot_time_to_target",
    "plot_timeline",
    "read",
    "read_plan",
    "solve",
    "sweep",
    "write",
]

# Loaded on first use, so that `fvrptw --help` pays for neither NumPy nor Numba.
_HOMES = {
    "errors": ["InputError"],
    "evaluation": ["evaluate"],
    "formats.reading": ["example", "read", "read_plan"],
    "formats.writing": ["write"],
    "fuzzy": ["Triangular"],
    "generator": ["generate"],
    "instance": ["Instance", "Vehicle"],
    "plan": ["Plan", "Result", "Route", "Stop", "Unserved", "Violation"],
    "report.plan_plots": ["plot_routes", "plot_timeline"],
    "report.sweep_plots": [
        "plot_heatmap",
        "plot_price_of_confidence",
        "plot_restart_costs",
        "plot_time_to_target",
    ],
    "solver": ["solve"],
    "sweeps.running": ["sweep"],
    "sweeps.store": ["load_sweep"],
    "sweeps.table": ["Sweep"],
}

if not TYPE_CHECKING:  # hidden, or type checkers would accept any misspelt name

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
