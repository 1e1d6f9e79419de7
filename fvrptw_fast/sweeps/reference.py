"""The best known cost of an instance, from a .sol file beside it.

A gap to it means something only while the problem solved is the one that the file states.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for
from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.reading import read_instance, read_stated_plan
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.model.arrays import Floats, blended, row_blocks
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.fuzzy import ChanceConstraint, quantile_weights
from fvrptw_fast.model.instance import NODE_FIELDS, Instance, times_of
from fvrptw_fast.model.lookups import traffic_digest
from fvrptw_fast.model.options import ROUNDINGS

# What the stops have that can change a plan. Their ids cannot, as a .sol file counts the nodes.
_NODE_FIELDS = ("depots", *(f.name for f in NODE_FIELDS if not f.is_label and f.name != "ids"))


class Reference(NamedTuple):
    """An instance's best known cost, and where a gap to it is fair."""

    cost: float | None = None
    alphas: tuple[float, ...] = ()  # at which a plan may be compared with it
    reason: str | None = None  # why there is no gap at some alphas, or at all


class _Incomparable(Exception):
    """No gap would be fair, for the reason that the message gives."""


def reference_for(
    instance: Instance, chances: Iterable[ChanceConstraint], objective: str, *, forced: bool
) -> Reference:
    """Return the best known cost, and those of the `chances` at which it applies.

    With `forced`, the stated cost is taken on trust, whatever has changed.
    """
    source = instance.source
    if source is None or not (path := source.with_suffix(".sol")).is_file():
        return Reference()
    chances = sorted(set(chances))
    try:
        stated = read_stated_plan(path, instance)
    except InputError as error:
        if forced:
            raise
        return Reference(reason=f"{error}.")
    if forced:
        return Reference(_trusted_cost(stated, instance), tuple(c.alpha for c in chances))
    if objective != "cost":
        return Reference(reason="The file's objective is the cost alone.")
    try:
        own = _as_the_file_has_it(instance, source)
        cost = _checked_cost(stated, own)
    except _Incomparable as reason:
        return Reference(reason=str(reason))
    same = tuple(chance.alpha for chance in chances if _same_times(instance, chance, own))
    if others := ", ".join(f"{c.alpha:g}" for c in chances if c.alpha not in same):
        return Reference(cost, same, f"At alpha {others} the travel times are not the file's own.")
    return Reference(cost, same)


def gap_notices(references: Mapping[str, Reference]) -> Iterator[str]:
    """Yield a notice for each reason for a missing gap, as many instances tend to share one."""
    labels: dict[str, list[str]] = {}
    for label, reference in references.items():
        if reference.reason:
            labels.setdefault(reference.reason, []).append(label)
    for reason, (first, *others) in labels.items():
        which = f"{first} and {len(others)} more" if others else first
        yield f"No gap to the .sol file for {which}. {reason} --force-gap compares all the same."


def _trusted_cost(stated: StatedPlan, instance: Instance) -> float | None:
    if stated.cost is not None:
        return stated.cost
    cost = build_plan(instance, stated.itineraries, _own_chance(instance)).cost
    return cost if cost < math.inf else None


def _checked_cost(stated: StatedPlan, own: Instance) -> float:
    plan = build_plan(own, stated.itineraries, _own_chance(own))
    if difference := " ".join(stated.differences(plan)):
        raise _Incomparable(difference)
    if not plan.feasible:
        raise _Incomparable("The .sol file's routes do not hold; fvrptw check says why.")
    return stated.unscaled_cost(plan)


def _own_chance(instance: Instance) -> ChanceConstraint:
    return chance_constraint_for(instance, None, None)


def _as_the_file_has_it(instance: Instance, source: Path) -> Instance:
    """Read the file afresh, with the rounding that gives the instance's distances.

    Raise _Incomparable if anything but its times differs from the instance.
    """
    for rounding in (None, *ROUNDINGS):
        try:
            own = read_instance(source, ReadOptions(rounding=rounding))
        except InputError:
            raise _Incomparable("The file alone does not state the problem.") from None
        if _fleet(own) != _fleet(instance):
            raise _Incomparable("The fleet is not the file's own.")
        for name in _NODE_FIELDS:
            if _listed(getattr(own, name)) != _listed(getattr(instance, name)):
                raise _Incomparable(f"The stops differ from the file's own in {name}.")
        if traffic_digest(own) != traffic_digest(instance):
            raise _Incomparable("The traffic is not the file's own.")
        if np.array_equal(own.distance, instance.distance):
            return own
    raise _Incomparable("The distances are not the file's own.")


def _listed(field: object) -> object:
    return field.tolist() if isinstance(field, np.ndarray) else field


def _fleet(instance: Instance) -> list[object]:
    return [replace(vehicle, id="") for vehicle in instance.vehicles if vehicle.count]


def _same_times(instance: Instance, chance: ChanceConstraint, own: Instance) -> bool:
    return all(
        np.allclose(
            _times_that_count(times_of(instance)[rows], chance),
            _times_that_count(times_of(own)[rows], _own_chance(own)),
            rtol=1e-12,
            atol=0,
        )
        for rows in row_blocks(len(own.ids))
    )


def _times_that_count(triangles: Floats, chance: ChanceConstraint) -> Floats:
    """Return each road's quantile and, where the arithmetic uses them, its x and y."""
    lower, weight = quantile_weights(chance.alpha)
    x, y = triangles[..., lower], triangles[..., lower + 1]
    quantile = blended(triangles, lower, weight)
    crisp = chance.arithmetic == "exact" or weight == 1
    return np.stack([quantile] * 3 if crisp else [x, y, quantile])
