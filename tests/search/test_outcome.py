"""The parts of a batch that was split over workers are joined as if they had run in turn."""

import numpy as np

from fvrptw_fast.search.outcome import EMPTY_RECORD, Improvement, Outcome, history_of, joined


def part(restart, cost):
    found = Improvement(0, cost, seconds=0.5, restarts=restart + 1, iterations=40, cost=cost)
    record = EMPTY_RECORD._replace(improvements=[found])
    return Outcome((0, cost, restart), [], {}, np.array([cost]), 100, 2.0, 1, record)


def test_a_later_parts_history_counts_the_time_and_the_steps_before_it():
    whole = joined([part(0, 9.0), part(1, 7.0), part(2, 8.0)])
    assert history_of(whole.record.improvements).tolist() == [(0.5, 1, 40, 9), (2.5, 2, 140, 7)]
    assert (whole.rank, whole.seconds, whole.iterations) == ((0, 7, 1), 6, 300)
