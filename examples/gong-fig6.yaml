title: Donor population of an unbiased dimer from resummed kernels (Gong 2015, Fig. 6)
# Each order of the continued fraction follows the exact oscillations for longer.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[0, 100], [100, 0]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 4, correlation_time: 100 }
    expansion: { method: high-temperature }
hierarchy: { depth: 16 }
initial: { site: 1, bath: relaxed }
time: { end: 1000, output_step: 5 }
task: { type: rates, order: 8 }
sweep:
  hopping: { keys: [system.hamiltonian.0.1, system.hamiltonian.1.0], values: [20, 100] }
  baths.0.spectral_density.reorganization: [4, 12]
