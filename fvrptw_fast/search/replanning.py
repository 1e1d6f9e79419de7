"""Plans the rest of a day with the ordinary search."""

from dataclasses import replace
from functools import partial

from fvrptw_fast.evaluation.midday.reasons import explained
from fvrptw_fast.evaluation.midday.rest import PlannedRoutes, RestOfDay
from fvrptw_fast.evaluation.midday.whole import whole_plan
from fvrptw_fast.evaluation.plans import build_plan, itineraries_in
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan, Result, as_history
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search import grasp
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.effort import for_one_route, for_replanning
from fvrptw_fast.search.homes import homes_in
from fvrptw_fast.search.log import Best, Callback
from fvrptw_fast.search.result import conclude
from fvrptw_fast.search.settings import Settings
from fvrptw_fast.search.threads import ONE_THREAD, ThreadTeam
from fvrptw_fast.search.warm_start import warm_start


class Replanning:
    """A search for the rest of a day, from what is left of the earlier plan's routes."""

    def __init__(
        self,
        rest: RestOfDay,
        planned: PlannedRoutes,
        chance: ChanceConstraint,
        settings: Settings,
        change_cost: float,
    ) -> None:
        self._rest = rest
        self._chance = chance
        self._settings = for_replanning(settings, rest.whole, rest.instance.n_customers)
        start = warm_start(rest, planned, chance, self._search_briefly)
        self._instance, self._start, self._frozen = start
        self._homes = homes_in(self._instance, planned.all, change_cost)
        self._cost_outside: float | None = None  # of the routes that the search does not see

    def load_kernels(self, team: ThreadTeam) -> None:
        """Compile or load the kernels that `run` needs."""
        grasp.load_kernels(self._instance, self._settings, team, self._homes)

    def run(self, team: ThreadTeam, control: Control, callback: Callback | None) -> Result:
        """Search, and return a result whose plans and costs are those of the whole day."""
        instance, chance, settings = self._instance, self._chance, self._settings
        outcome = grasp.search(
            instance,
            chance,
            settings,
            team,
            control,
            start=self._start,
            homes=self._homes,
            callback=callback and partial(self._tell, callback),
        )
        result = conclude(instance, chance, settings, outcome, self._start, self._homes)
        plan = self._whole(result.plan)
        outside = plan.cost - result.plan.cost
        history = as_history((*entry, cost + outside) for *entry, cost in result.history.tolist())
        return replace(
            result,
            plan=plan,
            plans=(plan,),
            restart_costs=result.restart_costs + outside,
            construction_costs=result.construction_costs + outside,
            history=history,
            _restart_plan=lambda index: self._whole(result.restart_plan(index)),
        )

    def _tell(self, callback: Callback, best: Best) -> object:
        if self._cost_outside is None:
            self._cost_outside = self._whole(best.plan).cost - best.cost
        cost = best.cost + self._cost_outside
        return callback(replace(best, cost=cost, _make_plan=lambda: self._whole(best.plan)))

    def _whole(self, found: Plan) -> Plan:
        """Return the whole day's plan for one that the search found, with the true windows."""
        rest = self._rest
        plan = found
        if self._instance is not rest.instance:
            routes = [*itineraries_in(found), *self._frozen]
            plan = build_plan(
                rest.instance, routes, self._chance, objective=self._settings.objective
            )
        unserved = explained(rest, self._chance, plan.unserved)
        return whole_plan(rest, replace(plan, unserved=unserved))

    def _search_briefly(self, instance: Instance) -> list[Itinerary]:
        settings = for_one_route(self._settings, instance.n_customers)
        return grasp.search(instance, self._chance, settings, ONE_THREAD, Control()).itineraries
