title: "Two poles of the exact generator (Liu 2018, Fig. 6)"
# The populations cross twice, at t = 1.191 and 1.501.
units: natural
temperature: 1
system: { spin_boson: { bias: 0, tunneling: 1 } }
baths:
  - coupling: sigma_z
    spectral_density: { type: drude, reorganization: 0.5, cutoff: 1 } # reorganization = η/2
    expansion: { method: pade, terms: 2 }
hierarchy: { depth: 12 }
initial: { site: 1, bath: relaxed }
time: { end: 4.8, output_step: 0.01 }
task: { type: gme, projector: populations, bath: relaxed }
