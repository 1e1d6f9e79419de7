"""Our answers against VROOM's, at its own running time: python benchmarks/against_vroom.py

Each problem has a random half of VROOM's features. VROOM runs with its defaults on one thread, and
the time that it reports becomes our `options.l`. Its plan mode then judges our answer.
"""

import argparse
import json
import time
from statistics import fmean, median

from vroom_problems import FEATURES, drawn_problem, judged, standing, vroom

from fvrptw_fast.api.hosted.calls import Host, Progress
from fvrptw_fast.api.hosted.vroom import VROOM

HOST = Host(max_stops=10_000, max_seconds=3_600, max_bytes=1 << 30)
SIZES = (25, 50, 100, 150, 200)  # tasks
WITHOUT_RULES = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}],
    "matrix": [[0, 1], [1, 0]],
}


def ours(problem, seconds):
    """Our answer on one thread, and the seconds from the request's bytes to the answer's."""
    body = json.dumps(problem | {"options": {"l": seconds}}).encode()
    began = time.perf_counter()
    answer = VROOM.answer(HOST, body, Progress())
    return json.loads(answer), time.perf_counter() - began


def compare(seed, tasks):
    problem = drawn_problem(seed, tasks)
    theirs = vroom(problem, "-t", "1")
    allowed = sum(theirs["summary"]["computing_times"].values()) / 1000
    answer, seconds = ours(problem, allowed)
    verdict = judged(problem, answer)["summary"]
    assert not verdict["violations"], verdict
    print(
        f"seed {seed}, {tasks} tasks, {allowed:.2f} s and {seconds:.2f} s: "
        f"VROOM {standing(theirs)}, ours {standing(answer)}",
        flush=True,
    )
    return standing(theirs), standing(answer), verdict["cost"], seconds / allowed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=2_000)
    parser.add_argument("--problems", type=int, default=50)
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    options = parser.parse_args()
    for features in ([], ["skills"], FEATURES):  # compiles each build
        ours(drawn_problem(0, 5, features), 0.1)
    ours(WITHOUT_RULES, 0.1)
    sizes = options.sizes
    rows = [compare(options.first_seed + k, sizes[k % len(sizes)]) for k in range(options.problems)]

    agreed = sum(our[2] == cost for _, our, cost, _ in rows)
    print(f"Plan mode gives our cost for {agreed} of {len(rows)}.")
    ratios = [ratio for *_, ratio in rows]
    print(
        f"Our time is {median(ratios):.2f} of VROOM's in the median, and {max(ratios):.2f} at most."
    )
    for name, index in (("priority", 0), ("tasks", 1)):
        more = sum(our[index] < their[index] for their, our, *_ in rows)
        fewer = sum(our[index] > their[index] for their, our, *_ in rows)
        print(f"We serve more {name} in {more}, and less in {fewer}.")
    for name, chosen in (
        ("all", rows),
        ("equally served", [r for r in rows if r[0][:2] == r[1][:2]]),
    ):
        gaps = [100 * (our[2] / their[2] - 1) for their, our, *_ in chosen]
        print(f"Cost, {name} ({len(gaps)}): mean {fmean(gaps):+.2f}%, worst {max(gaps):+.2f}%")


if __name__ == "__main__":
    main()
