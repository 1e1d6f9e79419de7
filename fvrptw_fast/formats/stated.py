"""What a plan file says, and how that compares with what the evaluator finds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from fvrptw_fast.judge.assignment import Trip
from fvrptw_fast.model.geometry import ROUNDING_RULES, euclidean
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.wording import cost_text


@dataclass
class StatedPlan:
    trips: list[Trip] = field(default_factory=list)
    cost: float | None = None
    alpha: float | None = None
    arithmetic: str | None = None
    notices: list[str] = field(default_factory=list)

    def differences(self, plan: Plan) -> Iterator[str]:
        for option, stated, used in (
            ("alpha", self.alpha, plan.alpha),
            ("arithmetic", self.arithmetic, plan.arithmetic),
        ):
            if stated is not None and stated != used:
                yield f"The plan was made with --{option} {stated}, and is judged here with {used}."
        if self.cost is not None and math.isfinite(plan.cost) and not _agree(self.cost, plan.cost):
            yield (
                f"The file states a cost of {cost_text(self.cost)}, but the routes cost "
                f"{cost_text(plan.cost)}.{_rounding_hint(self.cost, plan)}"
            )


def _agree(stated: float, found: float) -> bool:
    """To the digits that were stated, and to at least one decimal."""
    decimals = max(len(f"{stated:.6f}".rstrip("0").partition(".")[2]), 1)
    return abs(stated - found) <= 0.5 * 10.0**-decimals + 1e-9 * found


def _rounding_hint(stated: float, plan: Plan) -> str:
    points = plan.instance.coordinates
    if points is None or plan.instance.geographic:
        return ""
    path = [0, *(node for route in plan.routes for node in (*route, 0))]
    legs = euclidean(points[path[:-1]], points[path[1:]])
    fixed = plan.cost - plan.distance
    totals = {name: float(rule(legs).sum()) + fixed for name, rule in ROUNDING_RULES.items()}
    if any(
        math.isclose(total, plan.cost) for total in totals.values()
    ):  # else not from coordinates
        for name, total in totals.items():
            if _agree(stated, total):
                return f" With --rounding {name} they cost what it states."
    return ""
