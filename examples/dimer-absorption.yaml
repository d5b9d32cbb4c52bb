title: Absorption and fluorescence of a dimer at 150 K
# The Hamiltonian holds the excited states only; the ground state is at energy 0.
units: { energy: cm-1, time: fs }
temperature: 150
system:
  hamiltonian: [[12400, -150], [-150, 12600]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, cutoff: 106 }
time: { end: 1000, output_step: 5 }
task:
  type: absorption
  dipoles: [[1, 0, 0], [0, 1, 0]]
  fluorescence: true
