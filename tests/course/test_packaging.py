"""pyproject.toml, constraints.txt and environment.yml describe the same course."""

import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.course.helpers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
CONDA_NAMES = {"matplotlib": "matplotlib-base", "soundfile": "pysoundfile"}
SYSTEMS = {"linux": ("Linux", "posix"), "darwin": ("Darwin", "posix"), "win32": ("Windows", "nt")}


def pins():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    return [Requirement(line) for line in lines if not line.startswith("#")]


def test_environment_yml_lists_the_same_dependencies():
    expected = {f"python{PROJECT['requires-python']}", "pip"}
    for wanted in map(Requirement, PROJECT["dependencies"]):
        expected.add(f"{CONDA_NAMES.get(wanted.name, wanted.name)}{wanted.specifier}")
    *packages, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert set(packages) == expected
    assert from_pip == {"pip": ["--editable ."]}


def test_pins_are_names_and_versions_with_no_addresses():
    assert "://" not in (ROOT / "constraints.txt").read_text()
    assert {tuple(clause.operator for clause in pin.specifier) for pin in pins()} == {("==",)}


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_every_dependency_has_one_pin_that_satisfies_it(python, system):
    machine = dict(zip(("platform_system", "os_name"), SYSTEMS[system], strict=True))
    machine |= {"sys_platform": system, "python_full_version": f"{python}.0"}
    active = [pin for pin in pins() if not pin.marker or pin.marker.evaluate(machine)]
    versions = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in active}
    assert len(versions) == len(active)
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier
