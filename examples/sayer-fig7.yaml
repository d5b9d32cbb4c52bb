title: "FMO with a fast bath, extended from 160 fs (Sayer 2023, Fig. 7)"
# The 49 × 49 map, with the paper's expansion and depth. The generator settles before its first pole.
units: { energy: cm-1, time: fs }
temperature: 300
system: { preset: fmo }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, correlation_time: 50 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 4 }
tolerance: 0.005 # the error that defines the lifetimes
initial: { site: 1 }
time: { end: 1000, output_step: 10 }
task: { type: gme, projector: full, cutoff: 160, extend_to: 10000 }
