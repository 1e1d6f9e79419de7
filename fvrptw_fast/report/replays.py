"""A replay, as reports show it."""

from fvrptw_fast.display.tables import aligned
from fvrptw_fast.display.wording import (
    counted,
    credibility_text,
    percent_text,
    printable,
    span_text,
)
from fvrptw_fast.model.options import DEFAULT_DAYS
from fvrptw_fast.model.plan import Plan, Simulation
from fvrptw_fast.search.settings import checked_threads, is_compiling

MOST_STOPS = 10


def usual_replay(plan: Plan) -> Simulation | None:
    """As `simulate` gives by default. None where every day is the same."""
    if not (plan.instance.is_fuzzy and plan.routes and is_compiling()):
        return None
    from fvrptw_fast.search.replay import replay  # imports Numba

    return replay(plan, DEFAULT_DAYS, 0.0, 0, checked_threads(None))


def simulation_text(plan: Plan, simulation: Simulation) -> str:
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
    lines.append(
        f"{printable(plan.instance.name)}: nobody is late on "
        f"{percent_text(simulation.days_on_time)} of {counted(simulation.days, 'day')} "
        f"(correlation {simulation.correlation:g}, seed {simulation.seed})."
    )
    if plan.unserved:
        lines.append(f"That leaves out {counted(len(plan.unserved), 'unserved customer')}.")
    lines.append(f"Its credibility, {credibility_text(plan.credibility)}, is not a probability.")
    return "\n".join(lines) + "\n"
