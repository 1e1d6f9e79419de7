"""The terminal's summaries of a replay and of a sweep."""

from dataclasses import asdict
from pathlib import Path
from statistics import fmean

from fvrptw_fast.display.tables import aligned
from fvrptw_fast.display.wording import (
    cost_text,
    counted,
    credibility_text,
    interval_text,
    number_text,
    percent_text,
    printable,
    span_text,
)
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_json import finite
from fvrptw_fast.formats.verdict import is_qualified, verdict
from fvrptw_fast.model.options import DEFAULT_DAYS
from fvrptw_fast.model.plan import Plan, Simulation
from fvrptw_fast.search.greedy import DEFAULT
from fvrptw_fast.search.settings import checked_threads, is_compiling
from fvrptw_fast.sweeps.statistics import before_cost
from fvrptw_fast.sweeps.table import Row, Sweep

MOST_STOPS = 10

MOST_LINES = 24


def usual_replay(plan: Plan) -> Simulation | None:
    """Return what `simulate` gives by default, or None if every day would be the same."""
    if plan.instance.logged_days and plan.routes:
        from fvrptw_fast.learning.replay import replay_log  # imports SciPy

        return replay_log(plan, plan.instance.logged_days, 0)
    if not (plan.instance.is_fuzzy and plan.routes and is_compiling()):
        return None
    from fvrptw_fast.search.replay import replay  # imports Numba

    return replay(plan, DEFAULT_DAYS, 0.0, 0, checked_threads(None))


def simulation_document(simulation: Simulation) -> Json:
    """Return the simulation's figures as JSON can hold them."""
    minutes_late = {name: finite(late) for name, late in simulation.minutes_late.items()}
    return asdict(simulation) | {"minutes_late": minutes_late}


def simulation_text(plan: Plan, simulation: Simulation) -> str:
    """Return a table of the stops that are late most often, and the share of good days."""
    rows = [
        (
            simulation.on_time[stop.customer],
            str(number),
            stop.customer,
            span_text(simulation.minutes_late[stop.customer], plan.instance.clock),
        )
        for number, route in enumerate(plan.routes, 1)
        for stop in route.stops
    ]
    rows += [(share, str(k), "(end)", "") for k, share in enumerate(simulation.back_on_time, 1)]
    late = sorted(row for row in rows if row[0] < 1)
    table = [(route, stop, percent_text(share), mean) for share, route, stop, mean in late]
    header = "route", "stop", "on time", "mean lateness"
    lines = aligned([header, *table[:MOST_STOPS]], right=(0, 2, 3)) if late else []
    if len(late) > MOST_STOPS:
        lines.append(f"... and {len(late) - MOST_STOPS:,} more that are sometimes late")
    days = counted(simulation.days, "day")
    details = f"correlation {simulation.correlation:g}, seed {simulation.seed}"
    if simulation.log:
        days = f"the {days} in {printable(simulation.log)}"
        details = interval_text(simulation.interval)
    lines.append(
        f"{printable(plan.instance.name)}: nobody is late on "
        f"{percent_text(simulation.days_on_time)} of {days} ({details})."
    )
    if plan.unserved:
        lines.append(f"That leaves out {counted(len(plan.unserved), 'unserved customer')}.")
    lines.append(f"Its credibility, {credibility_text(plan.credibility)}, is not a probability.")
    if is_qualified(plan):
        lines.append(printable(verdict(plan)))
    return "\n".join(lines) + "\n"


def setting_text(row: Row) -> str:
    """Return a row's method, greedy function and RCL in a few words."""
    if row["rcl_size"] is None:
        return f"{method_text(row)}, RCL threshold {row['rcl_threshold']}"
    return f"{method_text(row)}, RCL size {row['rcl_size']}"


def method_text(row: Row) -> str:
    """Return a row's method, with its greedy function unless that is the built-in one."""
    greedy = row.get("greedy", DEFAULT)
    return f"{row['method']}" if greedy == DEFAULT else f"{row['method']} ({greedy})"


def case_text(row: Row) -> str:
    """Return a row's spread and arithmetic in brackets, or "" if they are the usual ones."""
    details = [row.get("spread"), row["arithmetic"] if row["arithmetic"] != "triangular" else None]
    return f" ({'; '.join(filter(None, details))})" if any(details) else ""


def standing(rows: list[Row]) -> tuple[float, ...]:
    """Return a key that sorts settings, given their rows for each seed.

    The mean objective decides, and then the mean cost of a restart.
    """
    means = [row["mean"] for row in rows if row["mean"] is not None]
    unserved, cost = (fmean(row[key] for row in rows) for key in ("unserved", "cost"))
    return unserved, fmean(map(before_cost, rows)), round(cost, 6), fmean(means or [float("inf")])


def sweep_text(table: Sweep, folder: Path) -> str:
    """Return a table with the best setting for each instance and alpha."""
    groups: dict[tuple[str, float], dict[str, list[Row]]] = {}
    for row in table:
        settings = groups.setdefault((row["instance"] + case_text(row), row["alpha"]), {})
        settings.setdefault(setting_text(row), []).append(row)
    lines = [("instance", "alpha", "best setting", "cost", "vehicles", "gap")]
    for (instance, alpha), settings in list(groups.items())[:MOST_LINES]:
        name = min(settings, key=lambda name: standing(settings[name]))
        best = min(settings[name], key=lambda row: standing([row]))
        cost = cost_text(best["cost"]) if best["feasible"] else f"{best['unserved']} unserved"
        gap = ""
        if best["gap_percent"] is not None:
            gap = f"{number_text(round(best['gap_percent'], 2) + 0)}%"  # adding 0 clears a -0
        lines.append((instance, f"{alpha:g}", name, cost, str(best["vehicles"]), gap))
    more = [f"... and {len(groups) - MOST_LINES:,} more"] if len(groups) > MOST_LINES else []
    last = f"{counted(len(table), 'combination')} in {printable(str(folder / 'results.csv'))}"
    return "\n".join([*aligned(lines, right=(1, 3, 4, 5)), *more, last]) + "\n"
