"""A folder's sweep.json: which combinations it has, and what they have in common."""

import dataclasses
import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from fvrptw_fast.formats.json_values import Json, decoded, top_level
from fvrptw_fast.model.arrays import row_blocks
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.features import is_in_use, problem_version
from fvrptw_fast.model.fields import Field, FieldType
from fvrptw_fast.model.instance import INSTANCE_FIELDS, Instance, times_of
from fvrptw_fast.model.lookups import traffic_digest
from fvrptw_fast.model.options import option
from fvrptw_fast.model.travel import SpreadTimes, Times
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, Vehicle, fields_in_use
from fvrptw_fast.model.version import __version__
from fvrptw_fast.search.greedy import Greedy
from fvrptw_fast.sweeps.grid import Case, distinct_slug, slug
from fvrptw_fast.sweeps.reference import Reference

FORMAT = "fvrptw-sweep/1"
# The members that a folder of an earlier release may lack.
_ADDED_LATER = ("cases", "stems", "gap_alphas", "greedy", "targets", "runs")
_FILE_NAME = re.compile(r"[\w+][\w.+-]*", re.ASCII)


@dataclass
class Manifest:
    """The content of sweep.json."""

    settings: Json
    version: str = __version__  # of the package that began the sweep
    # By the name of each case: its fingerprint, and then its instance's label with its spread.
    instances: dict[str, str] = dataclasses.field(default_factory=dict)
    cases: dict[str, Json] = dataclasses.field(default_factory=dict)
    # The file names of those cases that cannot have their slug.
    stems: dict[str, str] = dataclasses.field(default_factory=dict)
    # Each case's best known cost, and the alphas at which that applies.
    best_known: dict[str, float | None] = dataclasses.field(default_factory=dict)
    gap_alphas: dict[str, list[float]] = dataclasses.field(default_factory=dict)
    keys: list[str] = dataclasses.field(default_factory=list)
    # The digest of each greedy function other than the built-in one, by its name.
    greedy: dict[str, str] = dataclasses.field(default_factory=dict)
    targets: dict[str, float] = dataclasses.field(default_factory=dict)  # by the instance's label
    runs: list[Json] = dataclasses.field(default_factory=list)  # see provenance.py

    @classmethod
    def parsed(cls, text: str) -> "Manifest":
        """Return the manifest in a text, which any release may have written."""
        members = {key: decoded(raw) for key, raw in top_level(text, FORMAT).items()}
        shapes = {name: type(value) for name, value in asdict(cls({})).items()}
        members = {name: shapes[name]() for name in _ADDED_LATER} | members
        if all(isinstance(members.get(name), kind) for name, kind in shapes.items()):
            manifest = cls(**{name: members[name] for name in shapes})
            manifest.settings.setdefault("objective", "cost")  # the only one in version 0.1.0
            names = [*manifest.keys, *manifest.stems.values()]
            is_safe = all(isinstance(name, str) and _FILE_NAME.fullmatch(name) for name in names)
            records = [*manifest.cases.values(), *manifest.runs]
            if is_safe and all(isinstance(record, dict) for record in records):
                return manifest
        raise InputError("it is damaged; restore it, or choose another folder")

    def text(self) -> str:
        """Return the manifest as JSON."""
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1)

    def check_settings(self, settings: Json) -> None:
        """Raise an InputError if these shared settings are not the folder's."""
        for name, value in settings.items():
            if name != "arithmetic":
                _check_same(name, self.settings.get(name), value)

    def enter_cases(self, cases: Sequence[Case]) -> list[str]:
        """Enter the cases of one instance, and return their names.

        The first case that is ever entered is named by its label alone. If the folder knows the
        label, it must know one of these cases too, which shows that the instance is the same.
        """
        label = cases[0].label
        by_instance = {each: fingerprint(each) for each in {case.instance for case in cases}}
        digests = [by_instance[case.instance] for case in cases]
        own = [name for name, case in self.cases.items() if case.get("instance") == label]
        if not any(self.instances.get(name) in digests for name in [label, *own]):
            self._enter(label, digests[0])
        names = []
        for case, digest in zip(cases, digests, strict=True):
            first = self.instances.get(label), self.settings.get("arithmetic")
            name = label if (digest, case.arithmetic) == first else case.full_name
            self._enter(name, digest)
            self.cases[name] = {"instance": label, "spread": case.spread}
            names.append(name)
        return names

    def _enter(self, name: str, digest: str) -> None:
        taken = (self.stem(other).casefold() for other in self.instances)
        if name not in self.instances and slug(name).casefold() in taken:
            self.stems[name] = distinct_slug(name)  # or R101 and r101 might share files
        if self.instances.setdefault(name, digest) != digest:
            raise InputError(
                f"the instance {shown(name)}, or how it is read, has changed since this "
                "sweep began; restore it, give its earlier spread too, or choose another folder"
            )

    def enter_greedy(self, function: Greedy) -> None:
        """Enter a greedy function, or raise an InputError if the folder has another of its name."""
        namesakes = [name for name in self.greedy if name.casefold() == function.name.casefold()]
        if any((name, self.greedy[name]) != (function.name, function.digest) for name in namesakes):
            raise InputError(
                f"the greedy function {shown(function.name)} has changed since this sweep began; "
                "restore it, give it another name, or choose another folder"
            )
        self.greedy[function.name] = function.digest

    def enter_targets(self, targets: Mapping[str, float | None]) -> None:
        """Enter each instance's target, before its cases. A known one must keep the one it has."""
        for label, target in targets.items():
            if label in self.instances:
                _check_same("target", self.targets.get(label), target)
            elif target is not None:
                self.targets[label] = target

    def enter_run(self, record: Json) -> None:
        """Enter a command that has work to do, unless it only resumes its own."""
        if record not in self.runs:
            self.runs.append(record)

    def enter_keys(self, keys: Iterable[str]) -> None:
        """Enter the keys of a command's combinations, ahead of those of earlier commands."""
        self.keys = list(dict.fromkeys([*keys, *self.keys]))

    def enter_reference(self, label: str, reference: Reference) -> None:
        """Enter a case's best known cost, with the alphas at which it applies."""
        self.best_known[label] = reference.cost if reference.alphas else None
        self.gap_alphas[label] = list(reference.alphas)

    def best_known_at(self, label: str, alpha: float) -> float | None:
        """Return a case's best known cost at this alpha, or None."""
        applies = label not in self.gap_alphas or alpha in self.gap_alphas[label]
        return self.best_known.get(label) if applies else None

    def stem(self, label: str) -> str:
        """Return the name with which the files of a case begin."""
        return self.stems.get(label) or slug(label)


def _check_same(name: str, recorded: Any, value: Any) -> None:
    if recorded != value:
        held = f"{option(name)} left out" if recorded is None else option(name, recorded)
        asked = "left out" if value is None else shown(value)
        raise InputError(
            f"it holds a sweep with {held}, not {asked}; give the same, or choose another folder"
        )


def fingerprint(instance: Instance) -> str:
    """Return a digest of all that can change a plan. Folders store it, so it must stay the same."""
    described: list[Any] = []
    arrays: list[Times] = []
    for version in range(1, problem_version(instance) + 1):
        for field in _deciding(INSTANCE_FIELDS, version):
            if version > 2:  # an unused field leaves no trace, so a release may add one
                if not is_in_use(instance, field):
                    continue
                described.append(field.name)
            value = _value_of(instance, field)
            if isinstance(value, np.ndarray | SpreadTimes):
                arrays.append(value)
            else:
                described.append(value)
        described += _fleet_described(instance.vehicles, version)
    digest = hashlib.sha256(json.dumps(described).encode())
    for array in arrays:
        for rows in row_blocks(len(array)):
            digest.update(np.ascontiguousarray(array[rows], "<f8").data)
    return digest.hexdigest()


def _deciding(declarations: Iterable[Field], version: int) -> list[Field]:
    """Return the fields that one version added and that can change a plan, but for the fleet."""
    added = [field for field in declarations if field.version == version]
    return [field for field in added if not field.is_label and field.name != "vehicles"]


def _value_of(instance: Instance, field: Field) -> Any:
    if field.name == "travel_time":
        return times_of(instance)
    if field.name == "traffic":
        return traffic_digest(instance)
    value = getattr(instance, field.name)
    if value is None and field.type is FieldType.LOAD:
        return np.zeros_like(instance.demand)
    if value is None and field.type is FieldType.LIMIT:
        return np.empty(0)
    return value


def _fleet_described(fleet: Sequence[Vehicle], version: int) -> list[Any]:
    added = _deciding(VEHICLE_FIELDS, version)
    if version == 1:
        return [[[getattr(vehicle, field.name) for field in added] for vehicle in fleet]]
    return [
        {
            field.name: getattr(vehicle, field.name)
            for field in fields_in_use(vehicle)
            if field in added
        }
        for vehicle in fleet
    ]
