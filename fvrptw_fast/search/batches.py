"""The methods whose restarts end by themselves, at a local optimum: paper and vnd."""

import numpy as np

from fvrptw_fast.baseline.grasp import Grasp
from fvrptw_fast.baseline.model import Stopped
from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.restarts import descent_restarts, paper_restarts
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search.control import GRACE_SECONDS, GRACE_WORK, Pacer
from fvrptw_fast.search.effort import planned_restarts
from fvrptw_fast.search.engine import FIRST_SLICE, NOTHING, Engine, Found, put_tour


class _Batches(Engine):
    def restarts(self) -> int | None:
        return planned_restarts(self.customers, self.settings)


class CompiledBatches(_Batches):
    def run(self, first: int, rcl: Floats, costs: Floats) -> None:
        kernel = paper_restarts if self.settings.method == "paper" else descent_restarts
        batch = Batch(
            self.settings.seed, first, self.by_value, rcl, costs, np.array([first + self.team.size])
        )
        lanes = new_lanes(self.problem, self.team.size)
        pacer = Pacer(self.control, FIRST_SLICE)
        restart = lanes["restart"]
        best = lanes["best"]
        restart["index"] = first + np.arange(len(lanes))
        best["missing"] = NOTHING.missing
        best["cost"] = NOTHING.cost
        if first == 0 and self.start:
            put_tour(lanes[0]["tour"], self.start)
            restart["warm"][0] = True
        while restart["index"].min() < first + len(rcl):
            with pacer.slice() as work:
                lanes["work"] = work
                self.team.run(kernel, self.problem, lanes, batch)
            if self.control.over:
                lanes["work"] = 0
                restart["closing"] = True
                restart["grace"] = GRACE_WORK
                self.team.run(kernel, self.problem, lanes, batch)
                break
            leader = min(
                self.best.standing,
                *zip(best["missing"].tolist(), best["cost"].tolist(), strict=True),
            )
            self.report(float(restart["index"].mean()), *leader)
        for lane in lanes:
            self.best = min(self.best, Found.of(lane["best"], lane["restart"]["best_index"]))
            if lane["restart"]["building"]:
                self.best = min(self.best, Found.half_built(self.problem, lane))


class PythonBatches(_Batches):
    _grasp: Grasp | None = None

    def run(self, first: int, rcl: Floats, costs: Floats) -> None:
        try:
            self._grasp = grasp = self._grasp or Grasp(self.problem, self._out_of_time)
            for index, value in enumerate(rcl.tolist(), first):
                start = self.start if index == 0 else None
                missing, cost, tour = grasp.restart(
                    self.settings.seed, index, value, self.by_value, start
                )
                costs[index - first] = np.inf if missing else cost
                self.best = min(self.best, Found(missing, cost, index, tour))
                self.report(index + 1, *self.best.standing)
                if self.control.over:
                    return
        except Stopped:
            return

    def _out_of_time(self, has_plan: bool) -> bool:
        if has_plan or self.best is not NOTHING:
            return self.control.over
        return self.control.interrupt.is_set() or self.control.left < -GRACE_SECONDS
