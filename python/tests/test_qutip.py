"""`webheom.qutip` against QuTiP itself, on the same truncated hierarchies."""

import numpy as np
import pytest
import qutip
import webheom
from numpy.testing import assert_allclose
from qutip import basis, destroy, qeye, sigmam, sigmax, sigmay, sigmaz, tensor
from qutip.solver import heom
from webheom.qutip import HEOMSolver, HSolverDL

TIGHT = {"atol": 1e-12, "rtol": 1e-11, "nsteps": 10**6, "progress_bar": False, "max_step": 0.02}
TIMES = np.linspace(0.5, 3.5, 7)
H = 0.5 * sigmaz() + 0.7 * sigmax() + 0.2 * sigmay()
RHO = basis(2, 0).proj()
DRUDE = heom.DrudeLorentzPadeBath(sigmaz(), lam=0.1, gamma=1.5, T=1, Nk=1)
MODE = heom.UnderDampedBath(sigmax(), lam=0.3, gamma=0.4, w0=1.2, T=1, Nk=1)
UP, DOWN = qutip.fdestroy(2, 0), qutip.fdestroy(2, 1)
DOT = -UP.dag() * UP - DOWN.dag() * DOWN + 2 * UP.dag() * UP * DOWN.dag() * DOWN
LEADS = [heom.LorentzianPadeBath(d, gamma=0.3, w=2, mu=mu, T=0.5, Nk=1) for d, mu in [(UP, 0.4), (DOWN, -0.2)]]
CAVITY = tensor(qeye(2), destroy(3))
EXCHANGE = tensor(sigmam(), qeye(3)) * CAVITY.dag()


def pulse(t, width):
    return np.exp(1j * t - ((t - 2) / width) ** 2)


def conjugate_pulse(t, width):
    return np.conj(pulse(t, width))


def exponent(kind, dim, coupling, amplitude, rate):
    return heom.BathExponent(kind, dim, Q=coupling, ck=amplitude, vk=rate)


MODELS = {
    "two baths": (H, [DRUDE, MODE], RHO),
    "a terminator and channels": (
        qutip.liouvillian(H, [0.3 * sigmam(), 0.2 * (sigmax() + 1j * sigmaz() + 0.5)]) - DRUDE.terminator()[1],
        DRUDE,
        RHO,
    ),
    "an environment": (
        H,
        (
            qutip.OhmicEnvironment(1, 0.05, 2, 1).approximate(
                "cf", np.linspace(0, 5, 50), Nr_max=1, Ni_max=1, target_rmse=None
            )[0],
            sigmaz(),
        ),
        RHO,
    ),
    "a start that is no density": (H, DRUDE, sigmam()),
    "composite dims": (
        qutip.liouvillian(tensor(H, qeye(3)) + EXCHANGE + EXCHANGE.dag(), [0.4 * CAVITY]),
        heom.DrudeLorentzBath(tensor(sigmaz(), qeye(3)), lam=0.1, gamma=1, T=1, Nk=0),
        tensor(RHO, basis(3, 1).proj()),
    ),
    "loss": (-1j * (qutip.spre(H - 0.1j * RHO) - qutip.spost(H + 0.1j * RHO)), DRUDE, RHO),
    "exponents with no partner, and few levels": (
        H,
        heom.Bath([exponent("R", 2, sigmaz(), 0.1 + 0.02j, 1 + 1j), exponent("I", None, sigmam(), 0.05, 2)]),
        RHO,
    ),
    "a complex pulse": (
        qutip.QobjEvo([H, [sigmam(), pulse], [sigmam().dag(), conjugate_pulse]], args={"width": 0.1}),
        DRUDE,
        RHO,
    ),
    "a jump and a spline": (
        qutip.QobjEvo([H, [sigmax(), lambda t: float(t > 1.234)], [sigmay(), np.sin(TIMES)]], tlist=TIMES),
        DRUDE,
        RHO,
    ),
    "a function of time": (qutip.QobjEvo(lambda t: H + np.cos(t) * sigmax() + t * sigmay()), DRUDE, RHO),
    "a driven channel": (qutip.liouvillian(H, [qutip.QobjEvo([sigmam(), lambda t: 0.2 * t])]), DRUDE, RHO),
    "leads and a mode": (
        DOT,
        [LEADS[0], heom.DrudeLorentzBath(UP.dag() * UP, lam=0.1, gamma=1, T=1, Nk=0), LEADS[1]],
        basis([2, 2], [1, 0]).proj(),
    ),
}


def assert_same_states(ours, theirs, atol=2e-7):
    assert [state.dims for state in ours] == [state.dims for state in theirs]
    assert_allclose([state.full() for state in ours], [state.full() for state in theirs], atol=atol)


@pytest.mark.parametrize("store_ados", [False, True])
@pytest.mark.parametrize("name", MODELS)
def test_the_dynamics_and_every_ado_are_qutips(name, store_ados):
    system, bath, start = MODELS[name]
    options = {**TIGHT, "store_ados": store_ados}
    ours, theirs = (kind(system, bath, 3, options=options).run(start, TIMES) for kind in (HEOMSolver, heom.HEOMSolver))
    assert_same_states(ours.states, theirs.states)
    assert len(ours.ado_states) == len(theirs.ado_states)
    for mine, other in zip(ours.ado_states, theirs.ado_states, strict=True):
        assert mine.labels == other.labels
        assert_allclose(mine._ado_state, other._ado_state, atol=2e-7)


@pytest.mark.parametrize("seed", range(8))
def test_random_liouvillians(seed):
    size = 2 + seed % 3
    system = qutip.liouvillian(qutip.rand_herm(size, seed=seed), [0.3 * qutip.rand_unitary(size, seed=seed)])
    system -= 0.01 * qutip.lindblad_dissipator(qutip.rand_herm(size, 0.5, seed=seed + 50))
    bath = heom.UnderDampedBath(qutip.rand_herm(size, seed=seed + 100), lam=0.3, gamma=0.5, w0=1, T=1, Nk=seed % 2)
    start = qutip.rand_dm(size, seed=seed)
    ours, theirs = (kind(system, bath, 2, options=TIGHT).run(start, TIMES) for kind in (HEOMSolver, heom.HEOMSolver))
    assert_same_states(ours.states, theirs.states)


@pytest.mark.parametrize("name", ["two baths", "a terminator and channels", "composite dims", "leads and a mode"])
def test_the_steady_state_is_qutips(name):
    system, bath, _ = MODELS[name]
    (rho, ados), (expected, expected_ados) = (
        kind(system, bath, 3).steady_state() for kind in (HEOMSolver, heom.HEOMSolver)
    )
    assert_same_states([rho], [expected], atol=1e-8)
    assert_allclose(ados._ado_state, expected_ados._ado_state, atol=1e-8)


@pytest.mark.parametrize("odd_parity", [False, True])
def test_a_run_restarts_from_any_ados(odd_parity):
    solvers = [kind(DOT, LEADS, 2, odd_parity=odd_parity, options=TIGHT) for kind in (HEOMSolver, heom.HEOMSolver)]
    random = np.random.default_rng(1).normal(size=(len(solvers[0].ados.labels), 4, 4)) / 10
    for start in (random, UP.dag() * basis([2, 2], [0, 1]).proj()):
        assert_same_states(*(solver.run(start, TIMES).states for solver in solvers))


def test_kets_and_every_kind_of_e_op():
    first_tier = (0, 1)
    e_ops = {
        "z": sigmaz(),
        "lowering": sigmam(),
        "moving": qutip.QobjEvo([sigmax(), lambda t: t]),
        "ado": lambda t, state: state.extract(first_tier)[0, 1],
    }
    options = {**TIGHT, "store_final_state": True}
    times = [0, 1, 1, 2.5]
    ours = HEOMSolver(H, DRUDE, 3, options).run(basis(2, 0), times, e_ops)
    theirs = heom.HEOMSolver(H, DRUDE, 3, options=options).run(RHO, times, e_ops=e_ops)
    assert_allclose(ours.expect, theirs.expect, atol=1e-8)
    assert (ours.states, ours.times, list(ours.e_data)) == ([], times, list(e_ops))
    assert_same_states([ours.final_state], [theirs.final_state])


@pytest.mark.parametrize("name", ["two baths", "a complex pulse"])
@pytest.mark.parametrize("store_ados", [False, True])
def test_the_depth_is_converged_when_left_out(name, store_ados):
    system, bath, start = MODELS[name]
    result = HEOMSolver(system, bath, options={"tolerance": 1e-4, "store_ados": store_ados}).run(start, TIMES)
    assert result.stats["converged"]
    assert_same_states(result.states, HEOMSolver(system, bath, 9).run(start, TIMES).states, atol=1e-4)


def test_the_depth_of_a_steady_state_is_converged():
    assert_same_states(
        [HEOMSolver(H, DRUDE).steady_state()[0]], [HEOMSolver(H, DRUDE, 12).steady_state()[0]], atol=1e-3
    )


@pytest.mark.parametrize("name", ["two baths", "leads and a mode"])
def test_webgpu(name):
    system, bath, start = MODELS[name]
    on_gpu, on_cpu = (
        HEOMSolver(system, bath, 2, {"backend": backend}).run(start, TIMES) for backend in ("webgpu", "cpu")
    )
    assert on_gpu.stats["backend"] == "webgpu"
    assert_same_states(on_gpu.states, on_cpu.states, atol=2e-5)


@pytest.mark.parametrize(
    ("attempt", "named"),
    [
        (lambda: HEOMSolver(H, DRUDE, 2, {"store_ado": True}), "store_ado"),
        (lambda: HEOMSolver(H, DRUDE, 2, {"normalize_output": True}), "normalize_output"),
        (lambda: HEOMSolver(H, (qutip.DrudeLorentzEnvironment(1, 0.1, 1), sigmaz()), 2), "approximate"),
        (lambda: HEOMSolver(qeye(3), DRUDE, 2), "shape"),
        (lambda: HEOMSolver(H, DRUDE, 2).run(RHO, [1, 0]), "tlist"),
        (lambda: HEOMSolver(H, [DRUDE] * 30, 30, {"store_ados": True}).run(RHO, [0, 1]), "max_depth"),
        (lambda: HEOMSolver(MODELS["loss"][0], DRUDE, 2).steady_state(), "trace"),
        (
            lambda: HEOMSolver(
                qutip.QobjEvo([sigmax(), lambda t, z: z], args={"z": qutip.MESolver.ExpectFeedback(sigmaz())}), DRUDE, 2
            ),
            "feedback",
        ),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(attempt, named):
    with pytest.raises(webheom.InputError, match=named):
        attempt()


def test_the_older_drude_solver_matches_qutips():
    model = (qutip.sigmax(), qutip.sigmaz(), 0.1, 0.5, 3, 2, 0.7)
    options = {"atol": 1e-11, "rtol": 1e-10, "progress_bar": False}
    ours, theirs = (
        solver(*model, bnd_cut_approx=True, options=options).run(qutip.fock_dm(2, 0), [0, 3]).states[-1].full()
        for solver in (HSolverDL, heom.HSolverDL)
    )
    assert np.abs(ours - theirs).max() < 1e-7
