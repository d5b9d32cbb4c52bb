# A quantum dot between two leads. The current sets in when the bias reaches the level, at V = 2ε, and takes a second
# step when it can also pay for the repulsion of a second electron, at V = 2(ε + U).
title: A Coulomb-blockade staircase
units: { energy: meV, time: ps }
temperature: 1.2
system:
  orbitals: [[1, 0], [0, 1]]
  interactions: [[0, 2], [2, 0]]
leads:
  - { coupling: orbitals, hybridization: { type: lorentzian, strength: 0.02, width: 20 } }
  - { coupling: orbitals, hybridization: { type: lorentzian, strength: 0.02, width: 20 } }
tolerance: 0.01
task: { type: steady-state }
sweep:
  bias: { from: 0, to: 8, points: 41 }
