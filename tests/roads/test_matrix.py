"""The tiles of a table of roads, from a made-up router."""

import numpy as np

from fvrptw_fast.roads.matrix import road_table


class Line:
    """A road along the x axis, onto which each point is moved."""

    tile = 2

    def table(self, origins, targets):
        metres = np.abs(origins[:, :1] - targets[:, 0])
        sources = [{"distance": away} for away in origins[:, 1]]
        return {"distances": metres, "durations": metres / 10, "sources": sources}


def test_the_tiles_make_up_the_table_and_say_how_far_each_point_was_moved():
    points = np.array([[0, 5], [10, 0], [30, 700], [70, 1], [150, 2]], float)
    table = road_table(Line(), points, None)
    metres = np.abs(points[:, :1] - points[:, 0])
    np.testing.assert_array_equal(table.metres, metres)
    np.testing.assert_array_equal(table.seconds, metres / 10)
    assert table.moved.tolist() == [5, 0, 700, 1, 2]
