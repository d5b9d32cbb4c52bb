"""webheom from Python: write a job, call the command line, and load the NPZ.

Needs NumPy. Run it in a project that has webheom installed, or in webheom's own folder.
"""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

NOT_CONVERGED = 3


def run(job):
    """Return the arrays of a job's result, by name."""
    with tempfile.TemporaryDirectory() as folder:
        job_file, result_file = Path(folder, "job.json"), Path(folder, "result.npz")
        job_file.write_text(json.dumps(job, default=np.ndarray.tolist))
        # With --no, npx takes the local webheom and never downloads one.
        command = [shutil.which("npx"), "--no", "webheom", "run", job_file, "--out", result_file]
        process = subprocess.run(command)
        # A job that did not converge still has its best result, and has said so on standard error.
        if process.returncode != NOT_CONVERGED:
            process.check_returncode()
        with np.load(result_file) as arrays:
            return dict(arrays)


if __name__ == "__main__":
    result = run(
        {
            "units": {"energy": "cm-1", "time": "fs"},
            "temperature": 300,
            "system": {"hamiltonian": np.array([[100.0, 80.0], [80.0, 0.0]])},
            "baths": [
                {"coupling": "sites", "spectral_density": {"type": "drude", "reorganization": 35, "cutoff": 106}}
            ],
            "initial": {"site": 1},
            "time": {"end": 500, "output_step": 100},
            "task": {"type": "dynamics"},
        }
    )
    rho = result["rho"]
    print(f"rho is {rho.dtype}, of shape {rho.shape}\n  fs  site 1  purity")
    for time, state in zip(result["time"], rho):
        print(f"{time:4.0f}  {state[0, 0].real:.3f}   {np.trace(state @ state).real:.3f}")
