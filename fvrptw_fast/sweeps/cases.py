"""A case is an instance under one spread and one arithmetic. Each has its own name and files."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.travel import CRISP, as_stored, spread_factors
from fvrptw_fast.sweeps.grid import values_of


class Variants(tuple[Instance, ...]):
    """One instance, under each spread."""


class Case(NamedTuple):
    label: str  # of the instance
    instance: Instance
    arithmetic: str

    @property
    def spread(self) -> str | None:
        factors = as_stored(times_of(self.instance))[1]
        given = self.instance.read_options.get("spread") if factors == CRISP else factors
        return ",".join(shown(float(factor)) for factor in given) if given else None

    @property
    def full_name(self) -> str:
        return " ".join(filter(None, [self.label, self.spread, self.arithmetic]))


def spreads_of(spread: Any) -> list[Sequence[float] | None]:
    """From one spread or several. None stands for the times as they are."""
    values = values_of("spread", spread)
    values = [values] if isinstance(values[0], Real) else values
    return [None if value is None else spread_factors(value) for value in values]


def cases_of(label: str, variants: Variants, arithmetics: Iterable[str]) -> list[Case]:
    return [Case(label, instance, each) for instance in variants for each in arithmetics]
