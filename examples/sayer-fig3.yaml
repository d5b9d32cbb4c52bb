title: "The full generator and its cutoff scan (Sayer 2023, Figs. 3 and 4)"
# The model of Fig. 2. With the coherences in the map, the poles at the crossings are gone.
units: natural
temperature: 10
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: ohmic, exponent: 3, reorganization: 0.1, cutoff: 2 }
initial: { site: 1 }
time: { end: 10, output_step: 0.05 }
task: { type: gme, projector: full, cutoff: 4, extend_to: 20, scan_step: 0.1 }
