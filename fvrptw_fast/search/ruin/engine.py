"""The engine of `ruin`. It begins chains, and runs them side by side a slice at a time."""

import math
from functools import cached_property

import numpy as np

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.problem import Array, Problem, has_terms, is_balancing
from fvrptw_fast.kernels.ruin.annealing import anneal, begin_chain
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search import effort
from fvrptw_fast.search.compile.homes import change_costs_in
from fvrptw_fast.search.control import GRACE_WORK, SliceSizer
from fvrptw_fast.search.engine import FIRST_SLICE, Engine, Solution, put_tour
from fvrptw_fast.search.overtime import price_all_time
from fvrptw_fast.search.ruin.allocation import (
    STEPS_A_SECOND,
    STEPS_A_SECOND_UNDER_TERMS,
    Race,
    ThreadAllocation,
    allocate_threads,
)
from fvrptw_fast.search.ruin.chain import Chain
from fvrptw_fast.search.ruin.cooling import SLICE_STEPS, Pacing, typical_distance, typical_rate
from fvrptw_fast.search.ruin.crossover import Population
from fvrptw_fast.search.ruin.sizing import lean_counts

FOUNDING_SHARE = 0.4  # share of a population's restarts that begin from scratch
GENERATION = 4  # restarts that are bred at once, unless a time limit lets the threads decide


class RuinEngine(Engine):
    """Runs each restart as a chain of annealed steps. Chains that run together are a wave."""

    def restarts(self) -> int | None:
        return self._allocation.restarts

    def run(self, first: int, rcl: Floats, costs: Floats, built: Floats) -> None:
        abreast = self._allocation.abreast
        lanes = new_lanes(self.problem, min(abreast, len(rcl)) * self._allocation.lanes_each)
        batch = Batch(
            self.settings.seed, first, self.by_value, rcl, costs, np.array([first]), built
        )
        sizer = SliceSizer(self.control, SLICE_STEPS)
        generation = GENERATION if self._population and not self.control.timed else abreast
        end = first + len(rcl)
        for oldest in range(first, end, generation):
            restarts = range(oldest, min(oldest + generation, end))
            chains = self._begin_all(lanes, restarts, batch)
            for start in range(0, len(chains), abreast):
                for chain in self._anneal(chains[start : start + abreast], lanes, batch, sizer):
                    self._finish(chain, batch)
                if self.control.over:
                    return
            if not chains:
                return

    @cached_property
    def _allocation(self) -> ThreadAllocation:
        rate = STEPS_A_SECOND_UNDER_TERMS if has_terms(self.problem) else STEPS_A_SECOND
        return allocate_threads(self.customers, self.settings, self.team.size, rate)

    @cached_property
    def _population(self) -> Population | None:
        breeding = effort.breeds(self.settings) and (self.restarts() or 0) >= effort.LEAST_BRED
        return Population(self.problem, self.settings.seed) if breeding else None

    @cached_property
    def _distance(self) -> float:
        return typical_distance(self.problem)

    @cached_property
    def _lean(self) -> Problem:
        """The problem with the vehicles that a chain begins with."""
        kinds = self.problem.kinds.copy()
        kinds["count"] = lean_counts(self.problem, self._distance)
        return self.problem._replace(kinds=kinds)

    def _begin_all(self, lanes: Array, restarts: range, batch: Batch) -> list[Chain]:
        """Return a chain for each restart, or for as many as there is time to begin."""
        planned = self.restarts() or 0
        founders = max(2, FOUNDING_SHARE * planned)
        chains = []
        for restart in restarts:
            if self._population and restarts.start >= founders:
                items = self._population.child(restart, (restart - founders) / (planned - founders))
                warm = True
            else:
                warm = restart == 0 and self.start is not None
                items = self._constructed(lanes, restart, batch, warm=warm)
            if items is None:
                break
            seed = self.settings.seed
            leg = self._distance * typical_rate(self.problem, items)
            lean = None if warm else self._lean.kinds["count"]
            chains.append(
                Chain(self.problem, items, leg, seed=seed, restart=restart, warm=warm, lean=lean)
            )
        return chains

    def _constructed(self, lanes: Array, restart: int, batch: Batch, *, warm: bool) -> Array | None:
        """Build a restart's first tour, or return None if time runs out."""
        lane = lanes[0]
        state = lane["restart"]
        put_tour(lane["tour"], self.start or [])
        if self.problem.rules:
            lane["plan"]["insists"] = False
        if is_balancing(self.problem):
            price_all_time(lane["plan"], self._distance / self.problem.pace)
        state["index"] = restart
        state["warm"] = warm
        state["grace"] = GRACE_WORK
        sizer = SliceSizer(self.control, FIRST_SLICE)
        while True:
            state["closing"] = self.control.over
            with sizer.slice() as work:
                lane["work"] = work
                self.team.run(begin_chain, self.problem if warm else self._lean, lanes[:1], batch)
            lane["work"] = 0
            if not state["building"]:
                return lane["tour"]["items"][1 : lane["tour"]["length"]].copy()
            if state["closing"]:
                self.best = min(self.best, Solution.half_built(self.problem, lane))
                return None

    def _anneal(
        self, wave: list[Chain], lanes: Array, batch: Batch, sizer: SliceSizer
    ) -> list[Chain]:
        """Cool a wave of chains to the end. Return them, or the rivals that won their races."""
        lanes = lanes[: len(wave) * self._allocation.lanes_each]
        steps = effort.steps_a_restart(self.customers, self.settings)
        waves_left = self._waves_from(wave[0].restart) if steps is None else 1
        pacing = Pacing(self.control, sizer, steps, self.control.left / waves_left)
        race = Race(wave, self._allocation.lanes_each, allowed=steps is None)
        while pacing.progress < 1:
            self._run_slice(race.runners, lanes, batch, pacing)
            race.judge(pacing.progress)
            leader = min(self.best, *(chain.best for chain in race.runners))
            self.log.enter(self.report(wave[0].restart + len(wave) * pacing.progress, leader))
        return race.runners

    def _waves_from(self, restart: int) -> int:
        """Return how many waves are left, counting the one that this restart begins."""
        planned = self.restarts()
        return math.ceil((planned - restart) / self._allocation.abreast) if planned else 1

    def _run_slice(self, chains: list[Chain], lanes: Array, batch: Batch, pacing: Pacing) -> None:
        shares = lanes.reshape(len(chains), -1)
        with pacing.slice(shares.shape[1]) as work:
            for chain, share in zip(chains, shares, strict=True):
                chain.load(share, work)
            self.team.run(anneal, self.problem, lanes, batch)
            for chain, share in zip(chains, shares, strict=True):
                solution = chain.collect(share)
                self.log.keep(*solution.standing, solution.items)
        self.iterations += work.steps * len(chains)

    def _finish(self, chain: Chain, batch: Batch) -> None:
        """Record a chain's best plan as the result of its restart."""
        solution = chain.best
        cost = solution.cost - change_costs_in(self.problem, solution.items)
        batch.costs[chain.restart - batch.first] = math.inf if solution.missing else cost
        batch.built[chain.restart - batch.first] = chain.first_cost
        self.log.tours[chain.restart] = np.array(solution.items, np.uint16)
        self.best = min(self.best, solution)
        if self._population:
            self._population.add(solution)
