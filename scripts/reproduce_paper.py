"""The experiment of Brito et al. (2008), beside the two plans that the paper prints."""

from genetic import evolve

import fvrptw_fast as fv

PUBLISHED = {
    "Zheng and Liu (printed as 457.5)": [
        [16, 17, 18, 5],
        [10, 12, 13, 14, 15, 8],
        [1, 2, 3],
        [9, 6, 7, 11, 4],
    ],
    "Brito et al. (printed as 365.5)": [
        [17, 18, 16, 15, 14, 12, 13],
        [2, 1, 3, 4, 6, 8],
        [10, 9, 11, 7, 5],
    ],
}

instance = fv.example("zheng-liu-18")
plans = {name: fv.evaluate(instance, routes, alpha=0.9) for name, routes in PUBLISHED.items()}
result = fv.solve(instance, alpha=0.9, method="paper", restarts=20_000)
plans[f"The same GRASP here ({result.restarts:,} restarts, {result.seconds:.2f} s)"] = result.plan
routes = evolve(instance, alpha=0.9)
plans["Our own genetic algorithm (5,000 generations)"] = fv.evaluate(instance, routes, alpha=0.9)
result = fv.solve(instance, alpha=0.9, method="optimal")
plans[f"The optimum (proven: {result.proven}, {result.seconds:.1f} s)"] = result.plan

for name, plan in plans.items():
    print(f"{name}: distance {plan.distance:.1f}, credibility {plan.credibility:.2f}")
    for route in plan.routes:
        print(f"  load {route.load:4.0f}:", *route)
