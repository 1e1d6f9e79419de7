"""One large batch of restarts, and the distribution of their costs. Edit to taste."""

import numpy as np

import fvrptw_fast as fv

instance = fv.example("zheng-liu-18-tight")  # or fv.read("R101.txt", spread=(0.5, 0.7, 1))
result = fv.solve(instance, alpha=0.9, method="paper", restarts=100_000, rcl_size=3, progress=True)

costs = result.restart_costs[np.isfinite(result.restart_costs)]
print(
    f"{result.restarts:,} restarts in {result.seconds:.2f} s; {result.failed_restarts:,} incomplete"
)
for share in (0, 0.01, 0.25, 0.5, 0.75, 1) if len(costs) else ():
    print(f"  quantile {share:4}: {np.quantile(costs, share):.1f}")
