"""The compiled engine against the pure-Python one, on the same restarts. Edit to taste."""

import fvrptw_fast as fv

instance = fv.generate(100, seed=0)
compiled, plain = (
    fv.solve(instance, method="paper", engine=engine, restarts=200, threads=1)
    for engine in ("numba", "python")
)
print(
    f"numba {compiled.seconds:.3f} s, python {plain.seconds:.3f} s: "
    f"{plain.seconds / compiled.seconds:.0f} times"
)
print(f"plans identical: {compiled.plan == plain.plan}")
