title: Equilibrium correlation and spectrum of the spin-boson model
# The two peaks are emission and absorption. Detailed balance sets the ratio of their heights, exp(-ω/kT).
units: natural
temperature: 1
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: ohmic, reorganization: 0.1, cutoff: 3 }
time: { end: 40, output_step: 0.1 }
task:
  type: correlation
  a: [[1, 0], [0, -1]]
  b: [[1, 0], [0, -1]]
  frequencies: { from: -5, to: 5 }
