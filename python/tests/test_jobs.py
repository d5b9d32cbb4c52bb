import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import qutip
import scipy.linalg
import scipy.sparse
import webheom
from numpy.testing import assert_allclose, assert_array_equal

ROOT = Path(__file__).parents[2]
RELEASED = sorted((ROOT / "test/fixtures/format-1/results").glob("*.json"))
H = np.array([[1, 0.5 - 0.2j], [0.5 + 0.2j, 0]])


def arrays_in(tree, prefix=""):
    for key, value in tree.items():
        if isinstance(value, np.ndarray):
            yield prefix + key, value
        elif isinstance(value, dict):
            yield from arrays_in(value, f"{prefix}{key}.")


@pytest.mark.parametrize(
    "form",
    [np.array, np.asfortranarray, np.ndarray.tolist, list, scipy.sparse.csr_array, scipy.sparse.dok_matrix, qutip.Qobj],
)
@pytest.mark.parametrize("ket", [np.array([1, 1j]), [1, 1j], qutip.Qobj([[1], [1j]])])
def test_any_matrix_gives_the_exact_unitary_dynamics(form, ket):
    times = np.array([0, 0.3, 2], dtype=np.float32)
    result = webheom.run(
        {
            "units": "natural",
            "system": {"hamiltonian": form(H)},
            "initial": {"state": ket},
            "time": {"points": times},
            "tolerance": np.float32(0.01),
            "hierarchy": None,
            "task": {"type": np.str_("dynamics"), "observables": {"y": qutip.sigmay()}},
        }
    )
    kets = [scipy.linalg.expm(-1j * H * float(time)) @ [1, 1j] for time in times]
    exact = np.array([np.outer(ket, ket.conj()) / 2 for ket in kets])
    assert_allclose(result.rho, exact, atol=1e-8)
    assert_allclose(result.observables.y, 2 * exact[:, 1, 0].imag, atol=1e-8)
    assert (result.rho.dtype, result.populations.dtype) == (np.complex128, np.float64)


@pytest.mark.filterwarnings("ignore::webheom.WebheomWarning")
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_released_result_loads_reruns_and_saves(path, tmp_path):
    stored = webheom.load(path)
    arrays = dict(arrays_in(stored))
    assert arrays
    stored.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_bytes()) == json.loads(path.read_bytes())
    for other in (webheom.load(path.with_suffix(".npz")), webheom.run(stored.job)):
        found = dict(arrays_in(other))
        for key, value in arrays.items():
            assert_allclose(found[key], value, rtol=1e-5, atol=1e-6, err_msg=key)
    assert webheom.plan(stored.job).runs >= 1
    assert "data:image/svg+xml" in stored._repr_html_()


def test_a_sweep_has_its_axes_in_front(job):
    swept = webheom.run({**job, "sweep": {"temperature": np.linspace(1, 2, 3)}})
    assert swept.rho.shape == (3, 5, 2, 2)
    assert_array_equal(swept.rho[2], webheom.run({**job, "temperature": np.int64(2)}).rho)
    assert swept.sweep.points[1].at.temperature == 1.5


def test_files_are_found_from_the_working_folder_or_the_job(job, tmp_path, monkeypatch):
    expected = webheom.run(job).rho
    monkeypatch.chdir(tmp_path)
    np.save("h.npy", job["system"]["hamiltonian"])
    assert_array_equal(webheom.run({**job, "system": {"hamiltonian": {"file": Path("h.npy")}}}).rho, expected)
    Path("job.json").write_text(json.dumps({**job, "system": {"hamiltonian": {"file": "h.npy"}}}))
    monkeypatch.chdir(ROOT)
    assert_array_equal(webheom.run(tmp_path / "job.json").rho, expected)


@pytest.mark.parametrize(
    ("change", "kind", "message"),
    [
        ({"temperature": -1}, webheom.InputError, "^temperature: "),
        ({"temperature": float("nan")}, webheom.InputError, "^temperature: .*NaN"),
        ({"temperatur": 1}, webheom.InputError, "temperature"),
        ({"system": {"hamiltonian": object()}}, webheom.InputError, "^system.hamiltonian: got a object"),
        ({"system": {"hamiltonian": [[1j, 0], [0]]}}, webheom.InputError, "different lengths"),
        ({"hierarchy": {"depth": 900}}, webheom.TooLargeError, "ADOs"),
        ({"time": {"end": 900, "output_step": 30, "step": 30}}, webheom.DivergenceError, "diverged"),
    ],
)
def test_errors_carry_the_message(job, change, kind, message):
    with pytest.raises(kind, match=message) as caught:
        webheom.run({**job, **change})
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert webheom.run(job).run.ados == 35


def test_a_result_that_has_not_converged_cannot_pass(job, tmp_path):
    hard = {**job, "hierarchy": None, "tolerance": 1e-9, "budget": {"seconds": 1e-3}}
    with pytest.raises(webheom.NotConvergedError) as caught, pytest.warns(webheom.WebheomWarning) as said:
        webheom.run(hard)
    assert said[0].filename == __file__
    caught.value.result.save(tmp_path / "best.npz")
    for get in (lambda: webheom.run(hard, strict=False), lambda: webheom.load(tmp_path / "best.npz")):
        with pytest.warns(webheom.WebheomWarning) as said:
            assert "NOT CONVERGED" in repr(get())
        assert webheom.NotConvergedWarning in [warning.category for warning in said]


def test_a_title_stays_text(job):
    assert "<b>" not in webheom.run({**job, "title": "<b>bold</b>"})._repr_html_()


def test_figures_are_saved(job, tmp_path):
    result = pickle.loads(pickle.dumps(webheom.run(job)))
    for name, start in {"a.svg": b"<", "a.pdf": b"%PDF", "a.png": b"\x89PNG", "a.csv": b"time"}.items():
        result.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    result.save(tmp_path / "a.npz")
    with np.load(tmp_path / "a.npz") as arrays:
        assert_array_equal(arrays["rho"], result.rho)
    with pytest.raises(webheom.InputError, match="no known format"):
        result.save(tmp_path / "a.txt")


def test_a_checkpoint_is_resumed(job, tmp_path, capsys):
    first, second = (webheom.run(job, checkpoint=tmp_path / "run.ckpt") for _ in range(2))
    assert_array_equal(first.rho, second.rho)
    assert "Reused from the checkpoint: 1 trial" in capsys.readouterr().err


def test_webgpu_agrees_with_the_cpu(job):
    result = webheom.run(job, backend="webgpu")
    assert (result.run.backend, result.run.precision) == ("webgpu", "single")
    assert_allclose(result.rho, webheom.run(job).rho, atol=2e-5)


def test_the_package_needs_neither_node_nor_qutip():
    program = "import sys, webheom.__main__ as cli; assert 'qutip' not in sys.modules; cli.main()"
    said = subprocess.run(
        [sys.executable, "-c", program, "example", "fmo", "-o", "-"], env={"PATH": ""}, capture_output=True
    )
    assert b"preset: fmo" in said.stdout
