title: Donor population of a biased dimer from resummed kernels (Gong 2015, Fig. 7)
# Order 10 recovers the exact curve. At the stronger hopping, lower orders have poles that grow, and a warning says so.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[100, 100], [100, 0]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 4, correlation_time: 100 }
    expansion: { method: high-temperature }
hierarchy: { depth: 16 }
initial: { site: 1, bath: relaxed }
time: { end: 1000, output_step: 5 }
task: { type: rates, order: 10 }
sweep:
  hopping: { keys: [system.hamiltonian.0.1, system.hamiltonian.1.0], values: [20, 100] }
  baths.0.spectral_density.reorganization: [4, 12]
