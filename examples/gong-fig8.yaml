title: Equilibrium of a biased dimer against temperature (Gong 2015, Fig. 8)
# The golden rule gives the classical Boltzmann populations. Higher orders approach the quantum ones.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[100, 100], [100, 0]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 100, correlation_time: 100 }
    expansion: { method: pade, terms: 2, terminator: true }
hierarchy: { depth: 18 }
task: { type: rates, order: 6 }
sweep:
  temperature: { from: 100, to: 300, step: 25 }
