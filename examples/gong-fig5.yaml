title: Resummed rates of a biased dimer against the reorganization energy (Gong 2015, Fig. 5)
# The rate peaks at an intermediate bath. At the stronger hopping the golden rule overshoots it several times over.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[100, 100], [100, 0]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 100, correlation_time: 100 }
    expansion: { method: high-temperature }
hierarchy: { depth: 70 }
task: { type: rates, order: 6 }
sweep:
  hopping: { keys: [system.hamiltonian.0.1, system.hamiltonian.1.0], values: [20, 100] }
  baths.0.spectral_density.reorganization: { from: 1, to: 1000, points: 19, scale: log }
