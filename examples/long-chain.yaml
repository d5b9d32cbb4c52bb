title: An excitation spreads along 200 sites
# Only the elements of the hierarchy that matter are stored, so a long chain takes seconds.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  lattice: { shape: [200], hopping: 100, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 50, cutoff: 106 }
initial: { site: 100 }
time: { end: 1000, output_step: 10 }
task: { type: dynamics, rho: false }
