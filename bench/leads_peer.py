"""QuTiP 5's steady state of orbitals between Lorentzian leads (natural units, Padé terms, one channel on each orbital).

Usage: leads_peer.py JOB.json RESULT.json
"""

import json
import sys
from pathlib import Path

import qutip
from qutip.solver.heom import HEOMSolver, LorentzianPadeBath

job = json.loads(Path(sys.argv[1]).read_text())
energies, repulsions = job["system"]["orbitals"], job["system"]["interactions"]
orbitals = range(len(energies))
d = [qutip.fdestroy(len(energies), i) for i in orbitals]
n = [one.dag() * one for one in d]
hamiltonian = sum(energies[i][j] * d[i].dag() * d[j] for i in orbitals for j in orbitals)
hamiltonian += sum(repulsions[i][j] * n[i] * n[j] for i in orbitals for j in range(i))


def channel(number, lead, coupling):
    band = lead["hybridization"]
    temperature = lead.get("temperature", job["temperature"])
    terms = lead["expansion"]["terms"]
    return LorentzianPadeBath(
        coupling,
        band["strength"],
        band["width"],
        lead["chemical_potential"],
        temperature,
        terms,
        tag=number,
    )


baths = [channel(number, lead, one) for number, lead in enumerate(job["leads"]) for one in d]
rho, ados = HEOMSolver(hamiltonian, baths, job["hierarchy"]["depth"]).steady_state()

currents = [0.0] * len(job["leads"])
for label in ados.filter(level=1):
    (exponent,) = ados.exps(label)
    operator = exponent.Q if exponent.type == exponent.types["+"] else -exponent.Q.dag()
    currents[exponent.tag] += (1j * (operator * ados.extract(label)).tr()).real
occupations = [qutip.expect(one, rho) for one in n]
Path(sys.argv[2]).write_text(json.dumps({"occupations": occupations, "lead_currents": currents}))
