import importlib
import pkgutil

import numpy as np
import pytest

import rockspec_solvers
from rockspec_solvers.column import kernel as column
from rockspec_solvers.numerics.cache_keys import cache_key
from rockspec_solvers.numerics.compiling import Kernel
from rockspec_solvers.rocking import equations, events
from rockspec_solvers.rocking import kernel as rocking
from rockspec_solvers.winkler import energy
from rockspec_solvers.winkler import kernel as winkler


@pytest.mark.parametrize(
    ("kernel", "module", "name", "value"),
    [
        (rocking.integrate, equations, "GRAVITY", 9.81),  # defined in rockspec.units
        (rocking.integrate, events, "TOPPLED_TILT", 1.5),  # defined among the dynamics
        (winkler.integrate, winkler, "TOPPLED_TILT", 1.5),
        (column.integrate, column.joints, "LEAN_X", 6),  # read as an attribute of its module
        (energy.survival, energy, "PUSHES", np.arange(7.0)),
    ],
)
def test_the_key_changes_with_a_constant_from_any_file(kernel, module, name, value, monkeypatch):
    before = cache_key(kernel.function)
    monkeypatch.setattr(module, name, value)
    assert cache_key(kernel.function) != before


def test_the_key_changes_with_a_helper_or_a_named_tuple_in_another_file(tmp_path, monkeypatch):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "shapes.py").write_text("from typing import NamedTuple\nclass Pair(NamedTuple):\n a: float\n b: float\n")
    (package / "steps.py").write_text("def step(x):\n return x + 1\n")
    (package / "unused.py").write_text("")
    (package / "main.py").write_text(
        "from toy import shapes, steps, unused\ndef run(p: shapes.Pair):\n return steps.step(p.a)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    run = importlib.import_module("toy.main").run
    keys = [cache_key(run)]
    for name in ("shapes", "steps", "unused"):
        with (package / f"{name}.py").open("a") as file:
            file.write("# changed\n")
        keys.append(cache_key(run))
    assert keys[0] != keys[1] != keys[2] == keys[3]


def test_every_kernel_has_a_key_of_its_own():
    modules = [
        importlib.import_module(one.name)
        for one in pkgutil.walk_packages(rockspec_solvers.__path__, "rockspec_solvers.")
    ]
    kernels = {thing for module in modules for thing in vars(module).values() if isinstance(thing, Kernel)}
    assert len({cache_key(kernel.function) for kernel in kernels}) == len(kernels) >= 10
