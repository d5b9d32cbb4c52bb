title: "FMO with a slow bath: a generator that never settles (Sayer 2023, Fig. 6)"
# The 49 × 49 map, with the paper's expansion and depth. The scan has two valleys, near 170 and 230 fs.
units: { energy: cm-1, time: fs }
temperature: 300
system: { preset: fmo }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, correlation_time: 166 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 4 }
initial: { site: 1 }
time: { end: 1000, output_step: 10 }
task: { type: gme, projector: full, cutoff: 170, extend_to: 10000 }
