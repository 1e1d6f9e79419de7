"""`fvrptw compare`: the same restarts of the paper's GRASP in both engines, on one thread."""

import json
from typing import Any

import numpy as np

from fvrptw_fast.api.solving import solve
from fvrptw_fast.cli.output import NOT_FEASIBLE, OK, output
from fvrptw_fast.display.wording import counted
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Result

BASELINE_SECONDS = 4
LEAST_RESTARTS = 10  # with fewer, the preparation would be most of the compiled engine's time


def compare(instance: Instance, options: dict[str, Any], *, as_json: bool) -> int:
    """Run both engines, print their rates, and return the exit status."""

    def run(engine: str, **effort: Any) -> Result:
        result = solve(instance, method="paper", engine=engine, threads=1, **options | effort)
        if result.interrupted:
            raise KeyboardInterrupt
        return result

    restarts = options["restarts"]
    if restarts is None:
        trial = run("python", restarts=3)
        restarts = max(LEAST_RESTARTS, int(BASELINE_SECONDS * trial.restarts / trial.seconds))
    compiled, plain = (run(engine, restarts=restarts) for engine in ("numba", "python"))
    differing = int(np.count_nonzero(compiled.restart_costs != plain.restart_costs))
    agree = not differing and compiled.plan == plain.plan
    rates = {"numba": restarts / compiled.seconds, "python": restarts / plain.seconds}
    ratio = rates["numba"] / rates["python"]
    if as_json:
        answer = {
            "restarts": restarts,
            "agree": agree,
            "restarts_per_second": rates,
            "ratio": ratio,
        }
        output(json.dumps(answer) + "\n")
    else:
        lines = [f"{engine:6} {rate:12,.1f} restarts a second" for engine, rate in rates.items()]
        lines.append(f"The ratio is {ratio:.1f}, over {counted(restarts, 'restart')}.")
        lines.append(
            "The engines agree on every restart's cost and on the plan."
            if agree
            else f"The engines differ: in {counted(differing, 'cost')}, or in the plan."
        )
        output("\n".join(lines) + "\n")
    return OK if agree else NOT_FEASIBLE
