"""The combinations of a sweep, in their fixed order."""

import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from fvrptw_fast.evaluation.plans import chance_for
from fvrptw_fast.evaluation.schedule import Chance
from fvrptw_fast.model.arrays import row_blocks
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import has_later_rules
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.lookups import pickups_of
from fvrptw_fast.model.travel import Times
from fvrptw_fast.model.vehicle import options_of
from fvrptw_fast.search.settings import Settings, checked_settings

MAX_COMBINATIONS = 1_000_000


@dataclass(frozen=True, slots=True)
class Combination:
    label: str  # the name of its case
    stem: str  # the label, as file names have it
    chance: Chance
    settings: Settings

    @property
    def key(self) -> str:
        """Names the combination's files."""
        settings = self.settings
        rcl = f"k{settings.rcl_size}" if settings.rcl_size else f"t{settings.rcl_threshold}"
        return f"{self.stem}_{settings.method}_a{self.chance.alpha}_{rcl}_s{settings.seed}"


def stem_of(key: str) -> str:
    return key.rsplit("_", 4)[0]


def slug(label: str) -> str:
    """The label as part of a file name."""
    plain = re.fullmatch(r"[A-Za-z0-9][\w-]{0,79}", label, re.ASCII)
    return label if plain else distinct_slug(label)


def distinct_slug(label: str) -> str:
    """A slug that no other label has, even on a disk that ignores case."""
    digest = hashlib.sha256(label.encode(errors="replace")).hexdigest()[:8]
    return re.sub(r"[^\w-]+", "-", label, flags=re.ASCII)[:40].strip("-") + "+" + digest


def labels_for(names: Iterable[str]) -> list[str]:
    """With -2, -3 and so on where names repeat."""
    labels: dict[str, str] = {}
    for name in names:
        label = name
        number = 1
        while label.casefold() in labels:
            number += 1
            label = f"{name}-{number}"
        labels[label.casefold()] = label
    return list(labels.values())


def fingerprint(instance: Instance) -> str:
    """A digest of all that can change a plan. It is stored, so it must never change."""
    fleet = [
        [v.capacity, v.count, v.id, v.fixed_cost, v.loading, v.window] for v in instance.vehicles
    ]
    described: list[Any] = [instance.ids, fleet]
    arrays: list[Times] = [instance.demand, instance.window, instance.service]
    arrays += [instance.distance, times_of(instance)]
    if has_later_rules(instance):
        described += [instance.depots, instance.windows, instance.skills, instance.allowed_vehicles]
        described += [options_of(vehicle) for vehicle in instance.vehicles]
        arrays += [
            pickups_of(instance),
            np.empty(0) if instance.penalty is None else instance.penalty,
        ]
    digest = hashlib.sha256(json.dumps(described).encode())
    for array in arrays:
        for rows in row_blocks(len(array)):
            digest.update(np.ascontiguousarray(array[rows], "<f8").data)
    return digest.hexdigest()


def values_of(name: str, value: Any) -> list[Any]:
    values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not values:
        raise InputError(f"{name} is an empty list; give at least one value")
    return values


def combinations(
    cases: Mapping[str, tuple[Instance, str]], axes: Mapping[str, Any], **shared: Any
) -> list[Combination]:
    """Every instance with its arithmetic, method, alpha, RCL and seed, the last varying fastest.

    Sizes and thresholds are two kinds of RCL, so they add up rather than multiply.
    """
    methods, alphas, seeds = (values_of(name, axes[name]) for name in ("method", "alpha", "seed"))
    lists = [
        {name: value}
        for name in ("rcl_size", "rcl_threshold")
        if axes[name] is not None
        for value in values_of(name, axes[name])
    ] or [{}]
    count = math.prod(map(len, (cases, methods, alphas, lists, seeds)))
    if count > MAX_COMBINATIONS:
        raise InputError(
            f"there are {count:,} combinations and the limit is {MAX_COMBINATIONS:,}; "
            "split the sweep"
        )
    grid = []
    for (label, (instance, arithmetic)), method, alpha, rcl, seed in product(
        cases.items(), methods, alphas, lists, seeds
    ):
        if method == "optimal":  # one proof serves every RCL and seed
            rcl = {}
            seed = 0
        stepless = method in ("paper", "vnd") and "ruin" in methods
        options = shared | {"iterations": None} if stepless else shared
        settings = checked_settings(method=method, seed=seed, **rcl, **options)
        settings.check_instance(instance)
        stem = slug(label)
        grid.append(Combination(label, stem, chance_for(instance, alpha, arithmetic), settings))
    return list(dict.fromkeys(grid))
