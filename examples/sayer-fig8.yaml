title: "Discrete-time propagators on a coarse grid (Sayer 2023, Fig. 8)"
# The model of Fig. 3, known only every 0.5: the propagators need no derivative.
units: natural
temperature: 10
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: ohmic, exponent: 3, reorganization: 0.1, cutoff: 2 }
initial: { site: 1 }
time: { end: 10, output_step: 0.5 }
task: { type: gme, projector: full, discrete: true, cutoff: 4, extend_to: 20 }
