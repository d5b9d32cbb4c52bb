title: "Poles of the populations generator (Sayer 2023, Fig. 2)"
# Without bias the populations cross, and each crossing is a pole. The kernel has none.
units: natural
temperature: 10
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: ohmic, exponent: 3, reorganization: 0.1, cutoff: 2 }
initial: { site: 1 }
time: { end: 10, output_step: 0.02 }
task: { type: gme, projector: populations }
