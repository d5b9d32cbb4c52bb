title: A laser pulse excites a dimer
# State 1 is the ground state, which no bath touches. A 20 fs pulse excites site 2, and the excitation moves on to site 3.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[0, 0, 0], [0, 12500, 80], [0, 80, 12300]]
  drive:
    - { operator: [[0, 1, 0], [1, 0, 0], [0, 0, 0]], amplitude: 250, frequency: 12500, center: 80, width: 20 }
baths:
  - coupling: [[0, 0, 0], [0, 1, 0], [0, 0, 0]]
    spectral_density: { type: drude, reorganization: 35, cutoff: 106 }
  - coupling: [[0, 0, 0], [0, 0, 0], [0, 0, 1]]
    spectral_density: { type: drude, reorganization: 35, cutoff: 106 }
initial: { site: 1 }
time: { end: 300, output_step: 2 }
task: { type: dynamics }
