title: Static disorder washes out a dimer's beatings
# The mean over 40 Hamiltonians at three widths of the site energies. The bands are standard errors.
units: { energy: cm-1, time: fs }
temperature: 300
system: { hamiltonian: [[100, 80], [80, 0]] }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 5, cutoff: 106 }
    expansion: { method: pade, terms: 1, terminator: true }
hierarchy: { depth: 3 }
initial: { site: 1 }
time: { end: 800, output_step: 5 }
task: { type: dynamics }
disorder: { samples: 40, seed: 1, site_energies: 50 }
sweep:
  disorder.site_energies: [0, 40, 100]
