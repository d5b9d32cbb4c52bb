# An Anderson impurity: one level with two spins, which repel each other. Beside the two Hubbard peaks at ε and ε + U,
# a third grows at the chemical potential as the lead is cooled. The depth and the expansion are both converged.
title: A Kondo peak that grows on cooling
units: natural
system:
  orbitals: [[-2, 0], [0, -2]]
  interactions: [[0, 4], [4, 0]]
leads:
  - coupling: orbitals
    hybridization: { type: lorentzian, strength: 1, width: 10 }
tolerance: 0.01
task: { type: spectral-function, frequencies: { from: -5, to: 5, points: 401 } }
sweep:
  temperature: [1, 0.4, 0.2, 0.1]
