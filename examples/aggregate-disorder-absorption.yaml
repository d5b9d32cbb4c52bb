title: Absorption of a six-site J-aggregate with static disorder
# Disorder broadens the bright, lowest exciton and lends intensity to the dark ones above it.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian:
    - [12500, -200, 0, 0, 0, 0]
    - [-200, 12500, -200, 0, 0, 0]
    - [0, -200, 12500, -200, 0, 0]
    - [0, 0, -200, 12500, -200, 0]
    - [0, 0, 0, -200, 12500, -200]
    - [0, 0, 0, 0, -200, 12500]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, cutoff: 106 }
    expansion: { method: pade, terms: 0, terminator: true }
hierarchy: { depth: 5 }
disorder: { samples: 60, seed: 1, site_energies: 80 }
time: { end: 1000, output_step: 5 }
task:
  type: absorption
  dipoles: [[1, 0, 0], [1, 0, 0], [1, 0, 0], [1, 0, 0], [1, 0, 0], [1, 0, 0]]
