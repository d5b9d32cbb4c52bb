title: "A divergent series for the generator (Liu 2018, Figs. 3 and 4)"
# A slow bath: the terms grow with the order, though the exact generator is finite.
units: natural
temperature: 1
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: drude, reorganization: 1, cutoff: 1 } # reorganization = η/2
    expansion: { method: pade, terms: 2 }
hierarchy: { depth: 14 }
initial: { site: 1, bath: relaxed }
time: { end: 3, output_step: 0.025 }
task: { type: tcl-series, order: 12 }
