title: Polaron mobility against ring size (Bhattacharyya Fig. 1)
# The current correlation has converged by six sites. The paper's numbers are those of η/v = 6.46, with η/2 the
# reorganization energy. This small hierarchy keeps the sweep quick, and is 0.5% low.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 6, hopping: 50, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 161.5, cutoff: 41 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 20, max_excited_baths: 2 }
time: { end: 1000, output_step: 5 }
task: { type: transport }
sweep:
  system.ring.sites: [3, 4, 5, 6, 8, 10]
