"""The cases and the combinations of a sweep, in their fixed order, and the names of their files."""

import hashlib
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.model.errors import InputError, is_list_like, one_of, real_number, shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.options import METHODS, option
from fvrptw_fast.model.terms import refuse_terms
from fvrptw_fast.model.travel import CRISP, as_stored, spread_factors
from fvrptw_fast.search.greedy import DEFAULT, Greedy, checked_greedy
from fvrptw_fast.search.settings import GRASP_METHODS, Settings, checked_settings

MAX_COMBINATIONS = 1_000_000


@dataclass(frozen=True, slots=True)
class Combination:
    """One run of a sweep: a case with an alpha and the settings of a search."""

    label: str  # the name of its case
    stem: str  # the label, as file names have it
    chance: ChanceConstraint
    settings: Settings

    @property
    def key(self) -> str:
        """The name that the combination's files share."""
        settings = self.settings
        rcl = f"k{settings.rcl_size}" if settings.rcl_size else f"t{settings.rcl_threshold}"
        method = settings.method
        if settings.greedy:  # `stem_of` counts the underscores
            method += f"+{slug(settings.greedy.name).replace('_', '.')}"
        return f"{self.stem}_{method}_a{self.chance.alpha}_{rcl}_s{settings.seed}"


def stem_of(key: str) -> str:
    """Return the part of a combination's key that names its case."""
    return key.rsplit("_", 4)[0]


def slug(label: str) -> str:
    """Return the label as part of a file name."""
    plain = re.fullmatch(r"[A-Za-z0-9][\w-]{0,79}", label, re.ASCII)
    return label if plain else distinct_slug(label)


def distinct_slug(label: str) -> str:
    """Return a slug that no other label has, even on a disk that ignores case."""
    digest = hashlib.sha256(label.encode(errors="replace")).hexdigest()[:8]
    return re.sub(r"[^\w-]+", "-", label, flags=re.ASCII)[:40].strip("-") + "+" + digest


def labels_for(names: Iterable[str]) -> list[str]:
    """Return a label for each name, with -2, -3 and so on where names repeat."""
    labels: dict[str, str] = {}
    for name in names:
        label = name
        number = 1
        while label.casefold() in labels:
            number += 1
            label = f"{name}-{number}"
        labels[label.casefold()] = label
    return list(labels.values())


def values_of(name: str, value: Any) -> list[Any]:
    """Return the values of an axis, which may be given as one value or as several."""
    values = list(value) if is_list_like(value) else [value]
    if not values:
        raise InputError(f"{option(name)} is an empty list; give at least one value")
    return values


def axes_of(**given: Any) -> dict[str, list[Any]]:
    """Return the values of each axis. A kind of RCL that is not given is no axis."""
    unused = [name for name in ("rcl_size", "rcl_threshold") if given[name] is None]
    return {name: values_of(name, value) for name, value in given.items() if name not in unused}


def targets_of(target: Any, labels: Sequence[str]) -> dict[str, float | None]:
    """Return each instance's target, given none, one for all, or a mapping that has each."""
    if target is None:
        return dict.fromkeys(labels)
    if not isinstance(target, Mapping):
        return dict.fromkeys(labels, real_number(option("target"), target))
    if lacking := [label for label in labels if label not in target]:
        raise InputError(f"{option('target')} has no cost for {shown(lacking[0])}; add one")
    return {label: real_number(f"the target of {shown(label)}", target[label]) for label in labels}


def combinations(
    cases: Sequence["Case"], axes: Mapping[str, Any], targets: Mapping[str, Any], **shared: Any
) -> list[Combination]:
    """Return every combination of case, method, greedy function, alpha, RCL and seed.

    The last varies fastest. Sizes and thresholds are two kinds of RCL, so their counts add up
    rather than multiply. `targets` has the target of each instance, by its label.
    """
    methods, alphas, seeds = axes["method"], axes["alpha"], axes["seed"]
    for method in methods:  # checked here already, as the loop below compares them with text
        if method is not None:
            one_of(option("method"), method, METHODS)
    functions = _greedy_functions(axes["greedy"])
    lists = [
        {name: value}
        for name in ("rcl_size", "rcl_threshold")
        if name in axes
        for value in axes[name]
    ] or [{}]
    count = math.prod(map(len, (cases, methods, functions, alphas, lists, seeds)))
    if count > MAX_COMBINATIONS:
        raise InputError(
            f"there are {count:,} combinations and the limit is {MAX_COMBINATIONS:,}; "
            "split the sweep"
        )
    grid = []
    for case, method, greedy, alpha, rcl, seed in product(
        cases, methods, functions, alphas, lists, seeds
    ):
        options = {**shared, **rcl, "method": method, "greedy": greedy, "seed": seed}
        options["target"] = targets[case.label]
        settings = checked_settings(**_suited(options, methods))
        refuse_terms(case.instance.terms, "a sweep")
        settings.check_instance(case.instance)
        chance = chance_constraint_for(case.instance, alpha, case.arithmetic)
        grid.append(Combination(case.full_name, slug(case.full_name), chance, settings))
    return list(dict.fromkeys(grid))


def _suited(options: Mapping[str, Any], methods: Sequence[str | None]) -> dict[str, Any]:
    """Return one combination's options, without those that are meant for the other methods."""
    suited = dict(options)
    method = options["method"]
    if method == "optimal":  # one proof serves every RCL and seed
        suited |= {"rcl_size": None, "rcl_threshold": None, "seed": 0, "target": None}
    if method in GRASP_METHODS and "ruin" in methods:
        suited["iterations"] = None
    if method not in GRASP_METHODS and any(other in GRASP_METHODS for other in methods):
        suited["greedy"] = None
    return suited


def _greedy_functions(given: Iterable[Any]) -> list[Greedy | None]:
    """Return the different greedy functions, each under a name of its own."""
    functions = list(dict.fromkeys(map(checked_greedy, given)))
    own = [function for function in functions if function]
    # Those that we ship keep their names, so they come first.
    own.sort(key=lambda function: not isinstance(function.given, str))
    _, *names = labels_for([DEFAULT, *(function.name for function in own)])
    named = {each: replace(each, name=name) for each, name in zip(own, names, strict=True)}
    return [None if function is None else named[function] for function in functions]


def greedy_functions_in(grid: Iterable[Combination]) -> list[Greedy]:
    """Return the greedy functions that the combinations use, other than the built-in one."""
    return list(dict.fromkeys(c.settings.greedy for c in grid if c.settings.greedy))


class Variants(tuple[Instance, ...]):
    """One instance, read once with each of the sweep's spreads."""


class Case(NamedTuple):
    """An instance under one spread and one arithmetic. Each case has its own name and files."""

    label: str  # of the instance
    instance: Instance
    arithmetic: str

    @property
    def spread(self) -> str | None:
        """The spread as text, or None if the times are as they were given."""
        factors = as_stored(times_of(self.instance))[1]
        given = self.instance.read_options.get("spread") if factors == CRISP else factors
        return spread_text(given) if given else None

    @property
    def full_name(self) -> str:
        """A name that tells it from the other cases of its instance."""
        return " ".join(filter(None, [self.label, self.spread, self.arithmetic]))


def spread_text(factors: Iterable[float]) -> str:
    """Return a spread as the rows have it."""
    return ",".join(shown(float(factor)) for factor in factors)


def spreads_of(spread: Any) -> list[Sequence[float] | None]:
    """Return the checked spreads, given one or several. None leaves the times as they are."""
    values = values_of("spread", spread)
    values = [values] if isinstance(values[0], Real) else values
    return [None if value is None else spread_factors(value) for value in values]


def cases_of(label: str, variants: Variants, arithmetics: Iterable[str]) -> list[Case]:
    """Return a case for each variant under each arithmetic."""
    return [Case(label, instance, each) for instance in variants for each in arithmetics]
