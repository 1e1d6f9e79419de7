"""Which of the declared fields an instance uses. That decides its methods and its file version."""

from collections.abc import Iterable

from fvrptw_fast.model.fields import Field, Owner
from fvrptw_fast.model.instance import INSTANCE_FIELDS, Instance
from fvrptw_fast.model.loads import UNNAMED
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS

_WORKDAY_VERSION = 3  # of the file formats, which brought the rules of a working day


def features_of(instance: Instance) -> list[str]:
    """Return the names of the rules that the instance adds to the paper's problem."""
    names = [field.feature for field in _later_fields_in_use(instance) if _is_rule(field)]
    if len(instance.dimensions) > 1:
        names.append("several load dimensions")
    if instance.terms:
        names.append("VROOM's rules")
    return names


def has_workday(instance: Instance) -> bool:
    """Return whether the instance has any rule of a working day, such as a break or traffic."""
    fields = _later_fields_in_use(instance)
    return any(field.version == _WORKDAY_VERSION and _is_rule(field) for field in fields)


def problem_version(instance: Instance) -> int:
    """Return the first version of the file formats that holds all that can change a plan."""
    versions = [f.version or 1 for f in _later_fields_in_use(instance) if not f.is_label]
    if instance.dimensions != (UNNAMED,):
        versions.append(2)
    return max(versions, default=1)


def format_version(instance: Instance) -> int:
    """Return the first version of the file formats that holds the instance with its labels.

    Units alone do not call for a later version, so version 1 is written without them.
    """
    versions = [f.version or 1 for f in _later_fields_in_use(instance) if f.name != "units"]
    return max([problem_version(instance), *versions])


def is_in_use(instance: Instance, field: Field) -> bool:
    """Return whether one of the instance's own fields differs from its default anywhere."""
    value = getattr(instance, field.name)
    if field.owner is Owner.WHOLE:
        return bool(value != field.default)
    return value is not None


def _later_fields_in_use(instance: Instance) -> list[Field]:
    """Return those of the instance and its vehicles that version 1 lacks, and that are in use."""

    def later_ones(declarations: Iterable[Field]) -> list[Field]:
        return [field for field in declarations if (field.version or 1) > 1]

    own = [field for field in later_ones(INSTANCE_FIELDS) if is_in_use(instance, field)]
    return own + [
        field
        for field in later_ones(VEHICLE_FIELDS)
        if any(getattr(vehicle, field.name) != field.default for vehicle in instance.vehicles)
    ]


def _is_rule(field: Field) -> bool:
    return field.is_rule and not field.is_label
