"""The swap search on the paper's single vector: the twin of kernels/paper/swaps.py."""

from fvrptw_fast.baseline.model import DeadlineCheck, Model
from fvrptw_fast.kernels.lane import IDLE_MARKERS
from fvrptw_fast.kernels.problem import IMPROVEMENT


class SwapSearch:
    """Improves one tour in place, by swaps of two of its items."""

    def __init__(self, model: Model, tour: list[int], available: list[int]) -> None:
        for kind, count in enumerate(available):
            tour += [model.size + kind] * min(count, IDLE_MARKERS)
        self.model = model
        self.tour = tour
        self.priced = any(kind.fixed_cost for kind in model.kinds)
        # For each position, as in the kernels' POSITION.
        self.site = [0] * len(tour)
        self.end = [0] * len(tour)
        self.x, self.y, self.load, self.room, self.leg = ([0.0] * len(tour) for _ in range(5))
        first = 1
        while first < len(tour):
            first = self._schedule_route(first) + 1

    def run(self, out_of_time: DeadlineCheck) -> None:
        """Swap until no swap improves the tour, or until time is up."""
        last = len(self.tour) - 1
        i = 1
        quiet = 0
        while quiet < last - 1 and not (i % 16 == 0 and out_of_time(True)):
            improved = False
            first = i + 1
            while swapped := self._first_swap(i, first):
                improved = True
                first = swapped + 1
            quiet = 0 if improved else quiet + 1
            i = i + 1 if i + 1 < last else 1

    def _first_swap(self, i: int, first: int) -> int:
        """Make the first improving swap of `i` with a position from `first` on that holds.

        Return that position, or 0 if there is none.
        """
        site = self.site
        leg = self.leg
        distance = self.model.distance
        last = len(self.tour) - 1
        plain_from = last if self.priced else max(first, i + 2)
        for j in range(first, min(plain_from, last)):
            if self._improves(i, j) and self._try_swap(i, j):
                return j
        moved = site[i]
        after = site[i + 1]
        around = leg[i] + leg[i + 1]
        from_before = distance[site[i - 1]]
        from_moved = distance[moved]
        for j in range(plain_from, last):
            other = site[j]
            new = from_before[other] + distance[other][after]
            new += distance[site[j - 1]][moved] + from_moved[site[j + 1]]
            if new < IMPROVEMENT * (around + (leg[j] + leg[j + 1])) and self._try_swap(i, j):
                return j
        if not moved and first <= last and self._improves(i, last) and self._try_swap(i, last):
            return last
        return 0

    def _cost(self, origin: int, target: int) -> float:
        model = self.model
        start = origin if origin < model.size else 0
        if target < model.size:
            return model.distance[start][target]
        return (
            model.distance[start][0] + model.kinds[target - model.size].fixed_cost if start else 0.0
        )

    def _improves(self, i: int, j: int) -> bool:
        tour = self.tour
        leg = self.leg
        cost = self._cost
        new_out, old_out = (
            (cost(tour[i], tour[j + 1]), leg[j + 1]) if j + 1 < len(tour) else (0.0, 0.0)
        )
        new = cost(tour[i - 1], tour[j])
        old = leg[i] + leg[i + 1]
        if j == i + 1:
            return new + cost(tour[j], tour[i]) + new_out < IMPROVEMENT * (old + old_out)
        new += cost(tour[j], tour[i + 1])
        new += cost(tour[j - 1], tour[i]) + new_out
        return new < IMPROVEMENT * (old + (leg[j] + old_out))

    def _try_swap(self, i: int, j: int) -> bool:
        tour = self.tour
        site = self.site
        end = self.end
        customers_only = site[i] and site[j]
        same_route = end[i] == end[j]
        if customers_only and not same_route:
            extra = self.model.demand[site[j]] - self.model.demand[site[i]]
            if extra > self.room[i] or -extra > self.room[j]:
                return False
        elif bool(site[i]) != bool(site[j]):
            marker, source = (j, i) if site[i] else (i, j)
            merged = self.load[marker] + self.model.demand[site[source]]
            if merged > self.room[marker + 1] and end[source] not in (marker, end[marker + 1]):
                return False
        tour[i], tour[j] = tour[j], tour[i]
        if customers_only:
            holds = self._on_time(i, end[i], site[i - 1], self.x[i], self.y[i]) and (
                same_route or self._on_time(j, end[j], site[j - 1], self.x[j], self.y[j])
            )
        else:
            holds = self._routes_hold(j) and self._routes_hold(i)
        if not holds:
            tour[i], tour[j] = tour[j], tour[i]
            return False
        for position in (i, j):
            first = self._route_start(position)
            while first <= min(position + 1, len(tour) - 1):
                first = self._schedule_route(first) + 1
        return True

    def _on_time(self, first: int, end: int, here: int, x: float, y: float) -> bool:
        model = self.model
        tour = self.tour
        time_x, time_y = model.time_x, model.time_y
        weight = model.weight
        for position in range(first, end):
            there = tour[position]
            x, y = x + time_x[here][there], y + time_y[here][there]
            opens = model.opens[there]
            if x < opens:
                x = opens
                if y < opens:
                    y = opens
            if x + weight * (y - x) > model.due[there]:
                return False
            service = model.service[there]
            x, y = x + service, y + service
            here = there
        x, y = x + model.home_x[here], y + model.home_y[here]
        return x + weight * (y - x) <= model.kinds[tour[end] - model.size].due

    def _route_start(self, position: int) -> int:
        tour = self.tour
        size = self.model.size
        while position > 1 and tour[position - 1] < size:
            position -= 1
        return position

    def _end_and_load(self, first: int) -> tuple[int, float]:
        tour = self.tour
        size = self.model.size
        demand = self.model.demand
        end = first
        load = 0.0
        while tour[end] < size:
            load += demand[tour[end]]
            end += 1
        return end, load

    def _routes_hold(self, position: int) -> bool:
        first = self._route_start(position)
        last = min(position + 1, len(self.tour) - 1)
        while first <= last:
            end, load = self._end_and_load(first)
            vehicle = self.model.kinds[self.tour[end] - self.model.size]
            if load > vehicle.capacity or not self._on_time(
                first, end, 0, vehicle.departs, vehicle.departs
            ):
                return False
            first = end + 1
        return True

    def _schedule_route(self, first: int) -> int:
        model = self.model
        tour = self.tour
        end, load = self._end_and_load(first)
        vehicle = model.kinds[tour[end] - model.size]
        here = 0
        x, y = vehicle.departs, vehicle.departs
        room = vehicle.capacity - load
        for position in range(first, end + 1):
            there = tour[position] if position < end else 0
            self.x[position], self.y[position] = x, y
            self.room[position] = room
            self.site[position] = there
            self.end[position] = end
            self.load[position] = load
            self.leg[position] = self._cost(here, tour[position])
            x, y = x + model.time_x[here][there], y + model.time_y[here][there]
            opens = model.opens[there]
            x = (x if x > opens else opens) + model.service[there]
            y = (y if y > opens else opens) + model.service[there]
            here = there
        return end
