"""The rows that the screens read: each position's distances to the others, in the tour's order.

A short tour keeps the rows of all its positions. A long one gathers them as the search moves on.
"""

from typing import NamedTuple

from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.lane import ROW_LENGTH
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.simd import WIDTH, gather, load, store


class Layout(NamedTuple):
    """How the rows lie in their array. If distances differ by direction, it has a second set."""

    kept: int  # positions that have their rows at any one time; a power of two
    length: int  # of a row


ALL_ROWS = Layout(2 * WIDTH, 2 * WIDTH)
LAST_ROWS = Layout(4, ROW_LENGTH)
SHORT_TOUR = ALL_ROWS.kept - 1  # the most items for which all rows are kept


@inline
def _row(layout: Layout, way: int, position: int) -> int:
    """Return where the distances from a position begin (way 0), or those to it (the last way)."""
    return (way * layout.kept + (position & (layout.kept - 1))) * layout.length


@inline
def rows_around(problem: Problem, layout: Layout, i: int) -> tuple[int, int, int, int]:
    """Return where the distances from `i - 1`, to `i + 1`, to `i` and from `i` begin."""
    inward = len(problem.lengths) - 1
    from_before, to_after = _row(layout, 0, i - 1), _row(layout, inward, i + 1)
    return from_before, to_after, _row(layout, inward, i), _row(layout, 0, i)


@inline
def distance_at(screen: Record, index: int) -> float:
    """Return one entry of the rows."""
    distance: float = screen.rows[index]
    return distance


@inline
def fill_rows(problem: Problem, lane: Record, layout: Layout, position: int, first: int) -> None:
    """Gather the distances between a position and those from `first` on."""
    screen = lane.swaps.screen
    length = lane.tour.length
    for way in range(len(problem.lengths)):
        source = problem.lengths[way, screen.site[position]]
        row = _row(layout, way, position)
        other = first
        while other <= length:
            store(screen.rows, row + other, gather(source, screen.site, other))
            other += WIDTH


@inline
def swap_rows(problem: Problem, lane: Record, i: int, j: int) -> None:
    """Make a short tour's rows follow the swap of two positions."""
    rows = lane.swaps.screen.rows
    length = lane.tour.length
    for way in range(len(problem.lengths)):
        for column in range(0, ALL_ROWS.length, WIDTH):
            one, other = _row(ALL_ROWS, way, i) + column, _row(ALL_ROWS, way, j) + column
            held = load(rows, one)
            store(rows, one, load(rows, other))
            store(rows, other, held)
        first = _row(ALL_ROWS, way, 0)
        for position in range(length):
            row = first + position * ALL_ROWS.length
            left, right = row + i, row + j
            rows[left], rows[right] = rows[right], rows[left]
