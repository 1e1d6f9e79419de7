"""Reads and answers VROOM problems that tests have as dicts."""

import json

import fvrptw_fast as fv
from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.vroom.answer import vroom_answer
from fvrptw_fast.formats.vroom.translation import read_vroom
from fvrptw_fast.model.notices import Notices


def instance_of(problem):
    return read_vroom(json.dumps(problem).encode(), None, ReadOptions(), Notices())


def answer_to(problem):
    plan = fv.solve(instance_of(problem), restarts=4, iterations=1_500, threads=1).plan
    return json.loads(json.dumps(vroom_answer(plan)))


def on_a_line(*jobs, options=None, **vehicle):
    """One vehicle at place 0, where neighbouring places are 100 s and 1,000 m apart."""
    steps = [[abs(a - b) for b in range(6)] for a in range(6)]
    matrices = {
        "durations": [[100 * step for step in row] for row in steps],
        "distances": [[1_000 * step for step in row] for row in steps],
    }
    return {
        "vehicles": [{"id": 1, "profile": "van", "start_index": 0, "end_index": 0} | vehicle],
        "jobs": [{"id": k, "location_index": k} | job for k, job in enumerate(jobs, 1)],
        "matrices": {"van": matrices},
        "options": options,
    }
