"""`fvrptw compare`: the same restarts of the paper's GRASP in both engines, on one thread."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.api.solving import solve
from fvrptw_fast.cli.output import NOT_FEASIBLE, OK, output
from fvrptw_fast.display.wording import counted, printable
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.model.errors import whole_number
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Result
from fvrptw_fast.search.settings import checked_settings

BASELINE_SECONDS = 2  # of each timing
LEAST_RESTARTS = 10  # with fewer, the preparation would be most of the compiled engine's time
REPEATS = 7
MOST_REPEATS = 1_000
CONFIDENCE = 0.95


class Interval(NamedTuple):
    """A range that holds the true median with a known confidence."""

    low: float
    high: float
    confidence: float


def compare(
    instances: Sequence[Instance], options: Mapping[str, Any], repeats: Any, *, as_json: bool
) -> int:
    """Time both engines on each instance, print their rates, and return the exit status."""
    repeats = whole_number(
        option("repeats"), REPEATS if repeats is None else repeats, 1, MOST_REPEATS
    )
    for instance in instances:
        checked_settings(engine="python").check_instance(instance)
    answers = []
    for instance in instances:
        answers.append(_timed(instance, options, repeats))
        if not as_json:
            output(_text(answers[-1], named=len(instances) > 1))
    if as_json:
        output(json.dumps(answers[0] if len(answers) == 1 else answers) + "\n")
    return OK if all(answer["agree"] for answer in answers) else NOT_FEASIBLE


def _timed(instance: Instance, options: Mapping[str, Any], repeats: int) -> Json:
    """Run the engines in turn, so that a drift in the machine's speed hits them alike."""

    def run(engine: str, restarts: int) -> Result:
        keywords = {**options, "restarts": restarts}
        result = solve(instance, method="paper", engine=engine, threads=1, **keywords)
        if result.interrupted:
            raise KeyboardInterrupt
        return result

    restarts = options["restarts"]
    if restarts is None:
        trial = run("python", 3)
        restarts = max(LEAST_RESTARTS, int(BASELINE_SECONDS * trial.restarts / trial.seconds))
    timings = []
    agree = True
    for _ in range(repeats):
        compiled, plain = run("numba", restarts), run("python", restarts)
        agree &= np.array_equal(compiled.restart_costs, plain.restart_costs)
        agree &= compiled.plan == plain.plan
        timings.append({"numba": restarts / compiled.seconds, "python": restarts / plain.seconds})
    ratios = [rates["numba"] / rates["python"] for rates in timings]
    middle = ratios.index(sorted(ratios)[(repeats - 1) // 2])
    return {
        "instance": instance.name,
        "restarts": restarts,
        "agree": agree,
        "restarts_per_second": timings[middle],
        "ratio": ratios[middle],
        **median_interval(ratios)._asdict(),
        "ratios": ratios,
    }


def median_interval(values: Sequence[float]) -> Interval:
    """Return the sign test's interval for the median, which assumes nothing of the noise.

    It is the narrowest one with at least CONFIDENCE. Too few values give their whole range, and
    the lower confidence that this has.
    """
    ordered = sorted(values)
    count = len(ordered)

    def without(extremes: int) -> Interval:
        misses = 2 * sum(math.comb(count, below) for below in range(extremes + 1)) / 2**count
        return Interval(ordered[extremes], ordered[-1 - extremes], 1 - misses)

    extremes = 0
    while extremes + 1 < count / 2 and without(extremes + 1).confidence >= CONFIDENCE:
        extremes += 1
    return without(extremes)


def _text(answer: Json, *, named: bool) -> str:
    rates = answer["restarts_per_second"].items()
    lines = [printable(answer["instance"])] if named else []
    lines += [f"{engine:6} {rate:12,.1f} restarts a second" for engine, rate in rates]
    lines.append(
        f"The ratio is {answer['ratio']:.1f}, over {counted(answer['restarts'], 'restart')}."
    )
    if (repeats := len(answer["ratios"])) > 1:
        lines.append(
            f"That is the median of {repeats} timings. Its {answer['confidence']:.0%} interval is "
            f"{answer['low']:.1f} to {answer['high']:.1f}."
        )
    if answer["agree"]:
        lines.append("The engines agree on every restart's cost and on the plan.")
    else:
        lines.append("The engines differ: in a restart's cost, or in the plan.")
    return "\n".join(lines) + "\n"
