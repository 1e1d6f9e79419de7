"""Every declared field reaches every format, and nothing inside an instance can be changed."""

import copy
import pickle
from contextlib import suppress
from dataclasses import fields, replace

import numpy as np
import pytest
from builders import assert_same_instance, with_features

import fvrptw_fast as fv
from fvrptw_fast.model.features import features_of, format_version
from fvrptw_fast.model.fields import FieldType
from fvrptw_fast.model.frozen import FrozenDict, FrozenList
from fvrptw_fast.model.instance import NODE_FIELDS
from fvrptw_fast.model.lookups import entries_of
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS
from fvrptw_fast.sweeps.manifest import fingerprint

WHOLESALER = fv.example("wholesaler")
PLAIN = fv.Instance(
    ids=["yard", "quay", "inn"],
    coordinates=[(0, 0), (3, 4), (6, 8)],
    vehicles=[fv.Vehicle(5, id="van")],
)
OTHER_VALUES = {
    FieldType.NAME: "other",
    FieldType.DEPOT: "yard",
    FieldType.CUSTOMERS: ["inn", "quay"],
    FieldType.FLAG: False,
    FieldType.COUNT: 3,
    FieldType.COUNT_LIMIT: 7,
    FieldType.AMOUNT: 2.5,
    FieldType.LIMIT: 123.5,
    FieldType.LOAD: 1.5,
    FieldType.CAPACITY: 9.5,
    FieldType.WINDOW: (10, 900),
    FieldType.WINDOWS: [(10, 20), (50, 60)],
    FieldType.NAMES: ["cold"],
    FieldType.VEHICLE_IDS: ["van"],
    FieldType.POINT: (7, 7),
    FieldType.FACTOR: 0.5,
    FieldType.BREAKS: [((60, 90), 30), ((200, 200), 15)],
    FieldType.DEPOTS: ["yard"],
    FieldType.TEXTS: {"driver": "Ada"},
}


def with_another(field):
    value = OTHER_VALUES[field.type]
    if field in VEHICLE_FIELDS:
        return replace(PLAIN, vehicles=[replace(PLAIN.vehicles[0], **{field.name: value})])
    if field.type is FieldType.TEXTS:
        return replace(PLAIN, **{field.name: {"note": ["", "", "ring"]}})
    return replace(PLAIN, **{field.name: [*entries_of(PLAIN, field)[:2], value]})


def every_field():
    cases = [("vehicle", field) for field in VEHICLE_FIELDS]
    cases += [("node", field) for field in NODE_FIELDS]
    return [pytest.param(field, id=f"{owner} {field.name}") for owner, field in cases]


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("field", every_field())
def test_a_field_survives_a_file(field, ending, tmp_path):
    instance = with_another(field)
    fv.write(instance, tmp_path / f"instance.{ending}")
    assert_same_instance(fv.read(tmp_path / f"instance.{ending}"), instance)
    assert format_version(instance) == field.version


@pytest.mark.parametrize("field", every_field())
def test_a_field_is_in_the_fingerprint_unless_it_is_a_label(field):
    assert (fingerprint(with_another(field)) == fingerprint(PLAIN)) == field.is_label


@pytest.mark.parametrize("field", every_field())
def test_the_papers_method_refuses_each_later_rule_by_name(field):
    is_refused = field.version > 1 and field.is_rule and not field.is_label
    assert features_of(with_another(field)) == ([field.feature] if is_refused else [])


def test_released_fingerprints_stay():
    digests = [fingerprint(each)[:16] for each in (PLAIN, WHOLESALER, with_features(3, 5))]
    assert digests == ["4ddf1c026e4cd7db", "dc11990f3a419855", "72848ebf52f847e6"]


def containers_in(value):
    if isinstance(value, dict | list | np.ndarray):
        yield value
    if isinstance(value, dict):
        value = list(value.values())
    elif hasattr(value, "__dataclass_fields__"):
        value = [getattr(value, field.name) for field in fields(value)]
    for item in value if isinstance(value, list | tuple) else ():
        yield from containers_in(item)


@pytest.mark.parametrize("copied", [lambda each: each, copy.deepcopy], ids=["made", "copied"])
def test_no_container_in_an_instance_or_a_plan_can_be_changed(copied):
    options = {"spread": [0.5, 1, 2], "columns": {"a": "keep"}}
    instance = replace(WHOLESALER, read_options=options, extras={"note": WHOLESALER.ids})
    plan = copied(fv.evaluate(instance, [["Station Bistro"]]))
    containers = list(containers_in(plan))
    assert {type(each) for each in containers} == {FrozenDict, FrozenList, np.ndarray}
    for container in containers:
        with pytest.raises((TypeError, ValueError), match=r"immutable|read-only"):
            container["kg" if isinstance(container, dict) else 0] = -1
    options["spread"][0] = 9
    assert instance.read_options == {"spread": [0.5, 1, 2], "columns": {"a": "keep"}}


@pytest.mark.parametrize(("frozen", "plain"), [(FrozenDict, {1: 2}), (FrozenList, [2, 1])])
def test_no_method_changes_a_frozen_container(frozen, plain):
    for name in set(dir(plain)) - {"__init__", "__class__"}:
        for arguments in [(), (1,), (0,), (0, 3), ({3: 4},), (2,)]:
            container = frozen(plain)
            with suppress(Exception):
                getattr(container, name)(*arguments)
            assert container == plain, name
    assert pickle.loads(pickle.dumps(frozen(plain))) == plain
