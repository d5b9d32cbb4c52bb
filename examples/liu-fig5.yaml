title: "The critical coupling against the friction (Liu 2018, Fig. 5)"
# The partial sums of orders 12 to 28 must stay within 0.001 of order 10 at t = 2.5π.
units: natural
temperature: 2
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: drude, reorganization: 0.5, cutoff: 5 } # reorganization = η/2
    expansion: { method: pade, terms: 2 }
hierarchy: { depth: 10 }
initial: { site: 1, bath: relaxed }
time: { end: 7.853982, output_step: 0.1 }
task: { type: tcl-series, order: 28, criterion: { order: 10, threshold: 0.001 } }
sweep:
  eta: { keys: { baths.0.spectral_density.reorganization: 0.5, hierarchy.depth: [6, 7, 9, 12] }, values: [1, 2, 5, 10] }
