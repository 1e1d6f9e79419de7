"""The temperature of a chain as it goes on."""

from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import AFTER, Problem

# Temperatures, in typical legs. The last part of a chain is quenched from COLD to FROZEN.
HOT = 2.0
WARM = 0.7  # for a plan that is good already, so that it is improved rather than lost
COLD = 0.1
FROZEN = 0.02
QUENCH_FROM = 0.9
BOUNTY = 0.4  # of the temperature above COLD


class Cooling(NamedTuple):
    leg: float  # the typical one
    heat: float  # HOT or WARM
    start: float = 0.0  # the progress at which it is that hot

    def temperature(self, progress: float) -> float:
        progress = (progress - self.start) / (1 - self.start)
        quench = max(progress - QUENCH_FROM, 0) / (1 - QUENCH_FROM)
        cooled = self.leg * self.heat * (COLD / self.heat) ** progress
        return float(cooled * (FROZEN / COLD) ** quench)

    def bounty(self, progress: float) -> float:
        """For serving an optional stop. A hot route is too long to pay, and is hard to regain."""
        return BOUNTY * max(self.temperature(progress) - COLD * self.leg, 0)


def typical_leg(problem: Problem) -> float:
    """The mean cost of reaching a customer's best few successors: the scale of all temperatures."""
    kinds = problem.kinds
    if problem.rules is None or not len(kinds):
        return _typical_distance(problem)
    rate = float(np.mean(kinds["distance_cost"] + kinds["time_cost"] / problem.pace))
    return (rate or 1.0) * _typical_distance(problem)


def _typical_distance(problem: Problem) -> float:
    legs = problem.neighbours[1:, AFTER, :5]["distance"].astype(np.float64)
    if not legs.any():
        legs = problem.sites["round_trip"]
    legs = legs[legs > 0]
    if not len(legs):
        return 1.0
    return float(legs[legs <= 1e4 * np.quantile(legs, 0.05)].mean())  # without stand-ins
