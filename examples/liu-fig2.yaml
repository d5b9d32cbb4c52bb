title: "A convergent series for the generator (Liu 2018, Figs. 1 and 2)"
# A fast bath: each order is far smaller than the one before.
units: natural
temperature: 2
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: drude, reorganization: 2.5, cutoff: 5 } # reorganization = η/2
    expansion: { method: pade, terms: 2 }
hierarchy: { depth: 12 }
initial: { site: 1, bath: relaxed }
time: { end: 3, output_step: 0.025 }
task: { type: tcl-series, order: 12 }
