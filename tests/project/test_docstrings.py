"""The public docstrings agree with the signatures, and their examples give what they show."""

import dataclasses
import doctest
import inspect

import pytest
import reference
from matplotlib import pyplot
from numpydoc.docscrape import NumpyDocString

import fvrptw_fast as fv


def public_objects():
    """Each public name, and each public method and property of those that are classes."""
    for name in sorted(set(fv.__all__) - {"__version__"}):
        thing = getattr(fv, name)
        yield name, thing
        for key, member in vars(thing).items() if inspect.isclass(thing) else ():
            if key[0] != "_" and (inspect.isfunction(member) or isinstance(member, property)):
                yield f"{name}.{key}", member


OBJECTS = dict(public_objects())
CLASSES = [name for name, thing in OBJECTS.items() if inspect.isclass(thing)]
FUNCTIONS = [name for name, thing in OBJECTS.items() if callable(thing) and name not in CLASSES]
BUILT_BY_USERS = ["Instance", "Vehicle", "Triangular", "Sweep"]


def sections(name):
    return NumpyDocString(inspect.getdoc(OBJECTS[name]))


def described(entries):
    """The entries of a section by name. One entry may describe several names."""
    assert all(entry.type and entry.desc for entry in entries)
    return {name.strip(): entry for entry in entries for name in entry.name.split(",")}


@pytest.mark.parametrize("name", OBJECTS)
def test_the_first_line_is_a_sentence(name):
    first, *rest = inspect.getdoc(OBJECTS[name]).splitlines()
    assert first[0].isupper() and first.endswith(".")
    assert rest[:1] in ([], [""])


@pytest.mark.parametrize("name", FUNCTIONS + BUILT_BY_USERS)
def test_the_parameters_are_those_of_the_signature(name):
    parameters = dict(inspect.signature(OBJECTS[name]).parameters)
    parameters.pop("self", None)
    entries = described(sections(name)["Parameters"])
    assert list(entries) == list(parameters)
    for key, parameter in parameters.items():
        kind = entries[key].type.replace('"', "'")
        if parameter.default is parameter.empty:
            assert "default" not in kind and "optional" not in kind, key
        else:
            assert kind.endswith(("optional", f"default {parameter.default!r}")), key


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns(name):
    returns_nothing = inspect.signature(OBJECTS[name]).return_annotation in (None, "None")
    assert bool(sections(name)["Returns"]) != returns_nothing


@pytest.mark.parametrize("name", FUNCTIONS + BUILT_BY_USERS)
def test_whatever_takes_input_says_what_it_raises(name):
    takes_input = bool(sections(name)["Parameters"])
    assert not takes_input or "InputError" in [entry.type for entry in sections(name)["Raises"]]


@pytest.mark.parametrize("name", [n for n in CLASSES if dataclasses.is_dataclass(OBJECTS[n])])
def test_every_field_is_described(name):
    fields = {field.name for field in dataclasses.fields(OBJECTS[name]) if field.name[0] != "_"}
    entries = described(sections(name)["Parameters"] + sections(name)["Attributes"])
    assert fields <= set(entries)
    assert all(key in fields or hasattr(OBJECTS[name], key) for key in entries)


@pytest.mark.parametrize("name", FUNCTIONS + CLASSES)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(OBJECTS[name]), {}, name, None, 0)
    assert any(step.want for step in example.examples)
    report = []
    failed, _ = doctest.DocTestRunner().run(example, out=report.append)
    pyplot.close("all")
    assert not failed, "".join(report)


def test_the_reference_is_up_to_date():
    written = {page.name: page.read_text("utf-8") for page in reference.FOLDER.glob("*.md")}
    assert written == reference.pages(), "run scripts/reference.py"


def test_the_reference_has_every_public_name():
    names = [name for _, names in reference.PAGES.values() for name in names.split()]
    assert sorted([*names, "__version__"]) == sorted(fv.__all__)
