"""Every public function, class and method explains itself, and every example runs."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
from functools import cached_property
from pathlib import Path

import pytest

import symred
from symred.analysis.records import Axis, Critical, LockedState, LockingRange, RotatingWave, Sweep
from symred.api.formula import Stability
from symred.api.states import SympyState
from symred.network.model import GeneralNetwork, Network

#: What the public functions return, besides the classes that `symred` exports.
RETURNED = [Axis, Critical, LockedState, LockingRange, RotatingWave, Stability, Sweep, SympyState]
#: Of a loaded network, only the members that `load_network` names are public.
NETWORKS = [Network, GeneralNetwork]
EXPORTED = [getattr(symred, name) for name in symred.__all__ if name != "__version__"]
CLASSES = [each for each in EXPORTED if inspect.isclass(each)] + RETURNED
PACKAGE = Path(symred.__file__).parent
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def members(cls):
    inherited = {*dir(tuple), *dir(ValueError)}
    return {n: getattr(cls, n) for n in dir(cls) if n[0] != "_" and n not in inherited}


def functions():
    found = {each.__name__: each for each in EXPORTED if inspect.isfunction(each)}
    for cls in CLASSES:
        methods = (each for each in members(cls).values() if inspect.isfunction(each))
        found |= {method.__qualname__: method for method in methods}
    return found | {cls.to_frame.__qualname__: cls.to_frame for cls in NETWORKS}


def sections(documented):
    """The text under each numpydoc heading, and the summary under ""."""
    summary, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(documented) or "", flags=re.M)
    return {"": summary, **dict(zip(rest[::2], rest[1::2], strict=True))}


def described(section):
    """The names in a section such as Parameters that have a description below them."""
    heads = re.findall(r"^(\S.*?)(?: : .*)?\n +\S", section, flags=re.M)
    return [name.lstrip("*") for head in heads for name in head.split(", ")]


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("name", functions())
def test_functions_describe_each_parameter_and_what_they_return(name):
    function = functions()[name]
    found = sections(function)
    assert found[""].strip()
    assert described(found.get("Parameters", "")) == arguments(function)
    assert ">>> " in found["Examples"]
    returned = str(inspect.signature(function).return_annotation)
    assert ("Returns" in found) == (returned != "None")
    if "ndarray" in returned:
        assert "shape" in found["Returns"]


@pytest.mark.parametrize("cls", CLASSES + NETWORKS, ids=lambda cls: cls.__name__)
def test_classes_describe_their_fields_and_have_an_example(cls):
    found = sections(cls)
    assert found[""].strip()
    assert ">>> " in found["Examples"]
    attributes = described(found.get("Attributes", ""))
    if cls in NETWORKS:
        assert {"nodes", "parameters", "links"} <= set(attributes)
    elif cls is symred.Reduction:  # the only one that users make themselves
        assert described(found["Parameters"]) == arguments(cls)
    elif dataclasses.is_dataclass(cls):
        assert {field.name for field in dataclasses.fields(cls)} <= set(attributes)
    else:
        assert set(getattr(cls, "_fields", ())) <= set(attributes)


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_properties_say_what_they_hold(cls):
    for name, member in members(cls).items():
        if isinstance(member, property | cached_property):
            assert member.__doc__, name
            getter = member.fget if isinstance(member, property) else member.func
            if "ndarray" in str(inspect.signature(getter).return_annotation):
                assert "shape" in member.__doc__, name


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_render_names_every_output_option(cls):
    for name in getattr(cls, "_OPTIONS", ()):
        assert re.search(rf"\b{name}\b", cls.render.__doc__), name


def test_the_reference_lists_every_public_function_and_class():
    page = (PACKAGE.parent / "docs" / "reference.rst").read_text(encoding="utf-8")
    listed = re.findall(r"^\.\. auto(?:function|class|exception):: ([\w.]+)", page, flags=re.M)
    assert set(map(pkgutil.resolve_name, listed)) == {*EXPORTED, *RETURNED, *NETWORKS}


@pytest.mark.slow
@pytest.mark.parametrize("name", MODULES_WITH_EXAMPLES)
def test_examples_run_and_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(importlib.import_module(name), verbose=False)
    assert outcome.attempted
    assert not outcome.failed
