"""QuTiP's own tests of its HEOM solver, run from the installed package with our class in the place of QuTiP's."""

import pytest
import webheom.qutip
from qutip.tests.solver.heom import test_bofin_solvers as theirs


@pytest.fixture(autouse=True)
def stand_in(monkeypatch):
    monkeypatch.setattr(theirs, "HEOMSolver", webheom.qutip.HEOMSolver)
    monkeypatch.setattr(theirs, "heomsolve", webheom.qutip.heomsolve)


class TestHEOMSolver(theirs.TestHEOMSolver):
    pass


class TestHeomsolve(theirs.TestHeomsolveFunction):
    pass
