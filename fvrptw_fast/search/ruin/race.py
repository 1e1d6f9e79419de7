"""Threads that share a plan of few routes first race on copies of all of it.

Regions of few routes keep a plan from finding its shape, so only the winner is divided.
"""

from fvrptw_fast.search.ruin.chain import Chain

ROUTES_A_REGION = 25  # with fewer, there is a race
RACE_UNTIL = 0.55


class Race:
    def __init__(self, chains: list[Chain], lanes_each: int, *, allowed: bool) -> None:
        few_routes = chains[0].first_routes < ROUTES_A_REGION * lanes_each
        racing = allowed and few_routes and lanes_each > 1
        self._heats = [chain.rivals(lanes_each) if racing else [chain] for chain in chains]

    @property
    def runners(self) -> list[Chain]:
        return [chain for heat in self._heats for chain in heat]

    def judge(self, progress: float) -> None:
        """Once the race is over, only the best of each chain's rivals goes on."""
        if progress >= RACE_UNTIL:
            self._heats = [[min(heat, key=lambda rival: rival.best)] for heat in self._heats]
