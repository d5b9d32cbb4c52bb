title: Three routes to one mobility (Bhattacharyya Fig. 1)
# The spread of the populations needs 18 sites where the current needs 6, so this is a slow example.
# This small hierarchy is 0.7% high on every route.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 18, hopping: 50, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 161.5, cutoff: 41 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 14, max_excited_baths: 2 }
time: { end: 700, output_step: 10 }
task:
  type: transport
  population_route: { extend_to: 4000 }
