"""The table that ends a sweep in the terminal."""

from pathlib import Path
from statistics import fmean

from fvrptw_fast.display.tables import aligned
from fvrptw_fast.display.wording import cost_text, counted, number_text, printable
from fvrptw_fast.sweeps.table import Row, Sweep

MOST_LINES = 24


def setting_text(row: Row) -> str:
    if row["rcl_size"] is None:
        return f"{row['method']}, RCL threshold {row['rcl_threshold']}"
    return f"{row['method']}, RCL size {row['rcl_size']}"


def case_text(row: Row) -> str:
    """What follows the instance's name, where its times are not taken in the usual way."""
    details = [row.get("spread"), row["arithmetic"] if row["arithmetic"] != "triangular" else None]
    return f" ({'; '.join(filter(None, details))})" if any(details) else ""


def standing(rows: list[Row]) -> tuple[float, ...]:
    """Over the seeds: by the objective, and then by the restarts' mean cost."""
    means = [row["mean"] for row in rows if row["mean"] is not None]
    unserved, cost = (fmean(row[key] for row in rows) for key in ("unserved", "cost"))
    vehicles = fmean(row["vehicles"] * (row.get("objective") == "vehicles") for row in rows)
    return unserved, vehicles, round(cost, 6), fmean(means or [float("inf")])


def sweep_text(table: Sweep, folder: Path) -> str:
    groups: dict[tuple[str, float], dict[str, list[Row]]] = {}
    for row in table:
        groups.setdefault((row["instance"] + case_text(row), row["alpha"]), {}).setdefault(
            setting_text(row), []
        ).append(row)
    lines = [("instance", "alpha", "best setting", "cost", "vehicles", "gap")]
    for (instance, alpha), settings in list(groups.items())[:MOST_LINES]:
        name = min(settings, key=lambda name: standing(settings[name]))
        best = min(settings[name], key=lambda row: standing([row]))
        cost = cost_text(best["cost"]) if best["feasible"] else f"{best['unserved']} unserved"
        gap = (
            ""
            if best["gap_percent"] is None
            else f"{number_text(round(best['gap_percent'], 2) + 0)}%"
        )
        lines.append((instance, f"{alpha:g}", name, cost, str(best["vehicles"]), gap))
    more = [f"... and {len(groups) - MOST_LINES:,} more"] * (len(groups) > MOST_LINES)
    last = f"{counted(len(table), 'combination')} in {printable(str(folder / 'results.csv'))}"
    return "\n".join([*aligned(lines, right=(1, 3, 4, 5)), *more, last]) + "\n"
