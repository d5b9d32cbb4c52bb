title: Polaron mobility from the current and from the spread
# The Green–Kubo integral beside the slope of the mean squared displacement, from both kinds of start.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 12, hopping: 25, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 100, cutoff: 150 }
    expansion: { method: pade, terms: 2 }
hierarchy: { depth: 10, weights: [1, 5], max_excited_baths: 2 }
time: { end: 300, output_step: 5 }
task:
  type: transport
  population_route: { extend_to: 3000 }
