"""The benchmark's peer: QuTiP 5's HEOM solver on a workload (one Drude bath on each site, in cm-1 and fs).

Usage: qutip_peer.py JOB.json RESULT.json
"""

import json
import sys
from pathlib import Path

import numpy as np
import qutip
from qutip.solver import heom

PER_WAVENUMBER = 1 / 5308.837458876  # rad/fs
PER_KELVIN = 0.695034800 * PER_WAVENUMBER

job = json.loads(Path(sys.argv[1]).read_text())
(entry,) = job["baths"]
expansion = entry["expansion"]
reorganization = entry["spectral_density"]["reorganization"] * PER_WAVENUMBER
cutoff = entry["spectral_density"]["cutoff"] * PER_WAVENUMBER
temperature = job["temperature"] * PER_KELVIN
# QuTiP 5 is much slower unless it is told that the operators are sparse.
hamiltonian = qutip.Qobj(np.array(job["system"]["hamiltonian"]) * PER_WAVENUMBER).to("csr")
projectors = [qutip.fock_dm(hamiltonian.shape[0], site).to("csr") for site in range(hamiltonian.shape[0])]

if expansion["method"] == "high-temperature":
    real, imaginary = [2 * reorganization * temperature], [-reorganization * cutoff]
    baths = [heom.BosonicBath(q, real, [cutoff], imaginary, [cutoff]) for q in projectors]
else:
    family = {"matsubara": heom.DrudeLorentzBath, "pade": heom.DrudeLorentzPadeBath}[expansion["method"]]
    baths = [family(q, reorganization, cutoff, temperature, expansion["terms"]) for q in projectors]
terminators = [bath.terminator()[1] for bath in baths] if expansion["terminator"] else []

solver = heom.HEOMSolver(
    sum(terminators, qutip.liouvillian(hamiltonian)),
    baths,
    job["hierarchy"]["depth"],
    options={"rtol": 1e-6, "atol": 1e-8, "nsteps": 10**7, "progress_bar": False},
)
times = np.arange(0, job["time"]["end"] + 1e-9, job["time"]["output_step"])
states = solver.run(projectors[job["initial"]["site"] - 1], times).states
Path(sys.argv[2]).write_text(json.dumps({"populations": [state.full().diagonal().real.tolist() for state in states]}))
