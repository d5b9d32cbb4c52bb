# A molecular level that displaces a damped vibration. An electron that enters may leave quanta of the vibration behind,
# so the level's line, lowered by the reorganization energy, has side bands one vibrational frequency apart.
title: Phonon side bands
units: { energy: meV, time: fs }
temperature: 150
system:
  orbitals: [[250]]
leads:
  - { coupling: orbitals, hybridization: { type: lorentzian, strength: 15, width: 500 } }
baths:
  - coupling: sites
    spectral_density: { type: brownian, reorganization: 70, frequency: 100, damping: 15 }
tolerance: 0.01
task: { type: spectral-function, frequencies: { from: 0, to: 700, points: 351 } }
