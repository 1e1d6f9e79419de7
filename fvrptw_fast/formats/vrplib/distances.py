"""Reads a file's distances: a matrix, or a rule for rounding those between its coordinates."""

from collections.abc import Callable

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.text import number_at
from fvrptw_fast.formats.vrplib.file import File
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.geometry import Rounding

_EDGE_WEIGHT_TYPES = ("EUC_2D", "EXACT_2D", "FLOOR_2D", "CEIL_2D", "EXPLICIT")

# For each layout, the columns that it lists in row i of n. A triangle by columns is the
# opposite triangle by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}


def add_distances(file: File, draft: Draft, order: list[int]) -> None:
    """Give the draft its distances or its rule. `order` has each node's place in the file."""
    explicit = "EDGE_WEIGHT_SECTION" in file.sections
    weights = file.choice(
        "EDGE_WEIGHT_TYPE", _EDGE_WEIGHT_TYPES, "EXPLICIT" if explicit else "EUC_2D"
    )
    needed = "EDGE_WEIGHT_SECTION" if weights == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in file.sections or (explicit and weights != "EXPLICIT"):
        raise InputError(f"EDGE_WEIGHT_TYPE is {weights}; give the distances by a {needed} alone")
    if explicit:
        draft.distance = _matrix(file, order)
    else:
        draft.rounding = _rounding(file, weights)


def _rounding(file: File, weights: str) -> Rounding | None:
    """Return the file's rule, if any. LKH-3 scales a distance, rounds it and scales it back."""
    scale = file.number("SCALE", 1)
    if scale <= 0:
        raise InputError(f"line {file.keys['SCALE'][0]}: SCALE is {shown(scale)}; give 1 or more")
    if weights == "FLOOR_2D":
        return lambda distance: np.floor(scale * distance + 1e-9) / scale
    if weights == "CEIL_2D":
        return lambda distance: np.abs(np.ceil(scale * distance - 1e-9)) / scale
    if "SCALE" in file.keys:
        return lambda distance: np.floor(scale * distance + 0.5) / scale
    return None


def _matrix(file: File, order: list[int]) -> Floats:
    layout = file.choice("EDGE_WEIGHT_FORMAT", tuple(_LAYOUTS), "FULL_MATRIX")
    size = len(order)
    values = np.concatenate(
        [[], *(_numbers(*line) for line in file.sections["EDGE_WEIGHT_SECTION"])]
    )
    spans = [_LAYOUTS[layout](row, size) for row in range(size)]
    if len(values) != (expected := sum(map(len, spans))):
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {len(values):,} numbers, but {layout} for {size} nodes has "
            f"{expected:,}; check EDGE_WEIGHT_FORMAT and DIMENSION"
        )
    matrix = np.zeros((size, size))
    taken = 0
    for row, span in enumerate(spans):
        matrix[row, span.start : span.stop] = part = values[taken : taken + len(span)]
        if layout != "FULL_MATRIX":
            matrix[span.start : span.stop, row] = part
        taken += len(span)
    return matrix if order == sorted(order) else matrix[np.ix_(order, order)]


def _numbers(line: int, content: str) -> Floats:
    try:
        return np.array(content.split(), np.float64)
    except ValueError:  # again, slowly, to name the word
        return np.array([number_at(line, word) for word in content.split()])
