"""What happened to a plan on random days."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Simulation:
    days: int
    correlation: float
    seed: int
    days_on_time: float  # the share of days on which no stop and no route's end was late
    on_time: dict[str, float] = field(repr=False)  # each stop's share of days, by its id
    minutes_late: dict[str, float] = field(repr=False)  # its mean over all days
    back_on_time: tuple[float, ...] = field(repr=False)  # each route's share of days
