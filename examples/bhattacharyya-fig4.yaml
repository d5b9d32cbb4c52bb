title: Drude–Smith fit to an exact current correlation (Bhattacharyya Fig. 4)
# At η/v = 2 and ω_c/v = 1 the fit misses the curvature at the start and the place of the minimum.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 6, hopping: 50, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 50, cutoff: 50 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 12, max_excited_baths: 3 }
time: { end: 1000, output_step: 2 }
task: { type: transport }
