title: "Poles of FMO's populations generator (Liu 2018, Fig. 8)"
# The bath starts relaxed about the occupied site. The paper does not list its bath: this is Ishizaki and Fleming's (2009).
units: { energy: cm-1, time: fs }
temperature: 300
system: { preset: fmo }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, correlation_time: 50 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 5 }
initial: { site: 1, bath: relaxed }
time: { end: 1000, output_step: 2 }
task: { type: gme, projector: populations, bath: relaxed }
