"""Sets the price of overtime, by which a chain shortens its longest day.

The kernels' side is in kernels/linked/rules/overtime.py. The constants were tuned on seven
generated instances, of 60 to 750 customers.
"""

from fvrptw_fast.kernels.problem import Record

# Overtime begins this share below the longest day, at the chain's start and at its end.
FIRST_GAP = 0.1
LAST_GAP = 0.02
TOP_RATE = 30.0  # what one more unit of the longest day costs, where that of a short day costs 1
TYPICAL_RATE = TOP_RATE / 2  # which the temperatures and the screens go by


def price_overtime(plan: Record, longest: float, progress: float) -> None:
    """Set a lane's fair duration and its price of overtime, for a plan with this longest day."""
    gap = longest * FIRST_GAP * (LAST_GAP / FIRST_GAP) ** progress
    plan["fair_duration"] = longest - gap
    plan["overtime_price"] = TOP_RATE / (2 * gap)


def price_all_time(plan: Record, leg_time: float) -> None:
    """Count all time as overtime, for a plan whose longest day is not known yet."""
    plan["fair_duration"] = 0.0
    plan["overtime_price"] = 1 / leg_time
