title: Heat flow through a qubit between a hot and a cold bath
# The couplings do not commute. The state is converged to the tolerance, and the currents to the same relative error.
units: natural
system: { spin_boson: { bias: 0.5, tunneling: 0.3 } }
baths:
  - coupling: sigma_x
    temperature: 2
    spectral_density: { type: drude, reorganization: 0.05, cutoff: 2 }
  - coupling: sigma_z
    temperature: 0.5
    spectral_density: { type: drude, reorganization: 0.05, cutoff: 2 }
task: { type: steady-state }
