"""The ruin method's engine: runs chains side by side, a slice of steps at a time."""

import math
from functools import cached_property

import numpy as np

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.problem import Array
from fvrptw_fast.kernels.ruin.annealing import anneal, begin_chain
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search import effort
from fvrptw_fast.search.control import Pacer
from fvrptw_fast.search.engine import Engine, put_tour
from fvrptw_fast.search.ruin.breeding import Population
from fvrptw_fast.search.ruin.chain import Chain, typical_leg

SLICE_SECONDS = 0.02
LEAST_SLICES = 8  # a chain decides about its fleet between slices
LEAST_IN_A_REGION = 100  # customers
STEPS_A_SECOND = 300_000  # only to choose the number of restarts
FOUNDING_SHARE = 0.3  # of restarts that breed, those that begin from scratch

# Regions of fewer routes than this keep a plan from finding its shape. Under a time limit its
# threads first race on the whole plan, and then divide the winner between them.
ROUTES_A_REGION = 25
RACE_UNTIL = 0.55

# Without a time limit, these stand in for what the clock and the threads would decide.
SLICE_STEPS = 4_000  # for each region
GENERATION = 4  # restarts that breed from the same population
DIVIDED_FROM = 300  # customers
CUSTOMERS_A_REGION = 400


class RuinEngine(Engine):
    def restarts(self) -> int | None:
        if not (self.settings.time_limit and effort.breeds(self.settings)):
            return effort.planned_restarts(self._customers, self.settings)
        return math.ceil(self._restarts_in_time / self._abreast) * self._abreast

    def run(self, first: int, rcl: Floats, costs: Floats) -> None:
        regions = self._regions
        abreast = self._abreast
        lanes = new_lanes(min(abreast, len(rcl)) * regions)
        batch = Batch(self.settings.seed, first, self.by_value, rcl, costs, np.array([first]))
        pacer = Pacer(self.control, SLICE_STEPS)
        generation = GENERATION if self._population and not self.settings.time_limit else abreast
        for oldest in range(first, first + len(rcl), generation):
            restarts = range(oldest, min(oldest + generation, first + len(rcl)))
            chains = [self._begin(lanes, restart, oldest, batch) for restart in restarts]
            for wave in (chains[k : k + abreast] for k in range(0, len(chains), abreast)):
                for chain in self._anneal(wave, lanes[: len(wave) * regions], batch, pacer):
                    costs[chain.restart - first] = (
                        math.inf if chain.best.missing else chain.best.cost
                    )
                    self.best = min(self.best, chain.best)
                    if self._population:
                        self._population.add(chain.best)
                if self.control.over:
                    return

    @property
    def _customers(self) -> int:
        return len(self.problem.sites) - 1

    @cached_property
    def _restarts_in_time(self) -> int:
        return effort.restarts_for(
            self._customers, STEPS_A_SECOND * self.control.limit * self.team.size
        )

    @cached_property
    def _population(self) -> Population | None:
        breeding = effort.breeds(self.settings) and (self.restarts() or 0) >= effort.LEAST_BRED
        return Population(self.problem, self.settings.seed) if breeding else None

    @cached_property
    def _regions(self) -> int:
        """How many lanes share one chain."""
        if not self.settings.time_limit:
            doublings = int(math.log2(max(self._customers / CUSTOMERS_A_REGION, 2)))
            return 1 << doublings if self._customers >= DIVIDED_FROM else 1
        restarts = (
            self._restarts_in_time if effort.breeds(self.settings) else self.settings.restarts
        )
        return max(1, min(self.team.size // (restarts or 1), self._customers // LEAST_IN_A_REGION))

    @cached_property
    def _abreast(self) -> int:
        return max(1, self.team.size // self._regions)

    @cached_property
    def _leg(self) -> float:
        return typical_leg(self.problem)

    def _begin(self, lanes: Array, restart: int, finished: int, batch: Batch) -> Chain:
        planned = self.restarts() or 0
        lane = lanes[0]
        founders = max(2, FOUNDING_SHARE * planned)
        if self._population and finished >= founders:
            items = self._population.child(restart, (restart - founders) / (planned - founders))
            warm = True
        else:
            warm = restart == 0 and self.start is not None
            put_tour(lane["tour"], self.start or [])
            lane["restart"]["index"] = restart
            lane["restart"]["warm"] = warm
            begin_chain(self.problem, lanes, 0, batch)
            items = lane["tour"]["items"][1 : lane["tour"]["length"]].copy()
        return Chain(self.problem, self.settings.seed, restart, items, self._leg, warm)

    def _anneal(self, chains: list[Chain], lanes: Array, batch: Batch, pacer: Pacer) -> list[Chain]:
        """Cool the chains over their steps or their share of the time, whichever ends first."""
        control = self.control
        regions = self._regions
        planned = self.restarts()
        steps = effort.steps_a_restart(self._customers, self.settings)
        waves = (
            math.ceil((planned - chains[0].restart) / self._abreast)
            if planned and steps is None
            else 1
        )
        began = control.elapsed
        seconds = max(control.left / waves, 1e-9)
        racing = (
            steps is None and regions > 1 and chains[0].first_routes < ROUTES_A_REGION * regions
        )
        running = (
            [rival for chain in chains for rival in chain.rivals(regions)] if racing else chains
        )
        taken = 0
        progress = 0.0
        stride = 0.0
        while progress < 1:
            with pacer.slice(min(SLICE_SECONDS, seconds / LEAST_SLICES)) as paced:
                count = (
                    len(lanes)
                    // len(running)
                    * (paced if self.settings.time_limit else SLICE_STEPS)
                )
                if steps is not None:
                    count = min(count, steps - taken, max(steps // LEAST_SLICES, 500))
                    stride = count / max(steps, 1)
                self._slice(running, lanes, batch, progress, stride, count)
            taken += count
            by_steps = 0.0 if steps is None else taken / steps if steps else 1.0
            reached = 1.0 if control.over else max(by_steps, (control.elapsed - began) / seconds)
            stride = reached - progress
            progress = reached
            if len(running) > len(chains) and progress >= RACE_UNTIL:
                heats = (running[k : k + regions] for k in range(0, len(running), regions))
                running = [min(heat, key=lambda rival: rival.best) for heat in heats]
            leader = min(self.best[:2], *(chain.best[:2] for chain in running))
            self.report(chains[0].restart + len(chains) * min(progress, 1), *leader)
        return running

    def _slice(
        self,
        chains: list[Chain],
        lanes: Array,
        batch: Batch,
        progress: float,
        stride: float,
        steps: int,
    ) -> None:
        width = len(lanes) // len(chains)
        shares = [lanes[k * width : (k + 1) * width] for k in range(len(chains))]
        for chain, share in zip(chains, shares, strict=True):
            chain.load(share, progress, stride, steps)
        self.team.run(anneal, self.problem, lanes, batch)
        for chain, share in zip(chains, shares, strict=True):
            chain.collect(share)
        self.iterations += steps * len(chains)
