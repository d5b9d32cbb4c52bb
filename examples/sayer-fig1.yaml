title: "Generator and kernel of a biased spin-boson model (Sayer 2023, Fig. 1)"
# Both are cut off at t = 1.5, and carry the dynamics ten times as far.
units: natural
temperature: 5
system: { spin_boson: { bias: 1, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: ohmic, exponent: 3, reorganization: 0.1, cutoff: 5 }
initial: { site: 1 }
time: { end: 4, output_step: 0.05 }
task: { type: gme, projector: full, cutoff: 1.5, extend_to: 15 }
