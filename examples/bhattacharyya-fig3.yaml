title: What the Mori kernel saves (Bhattacharyya Fig. 3)
# The lifetimes of the plain and the augmented kernel beside the time that the integral needs, at η/v = 0.2 and 2.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 6, hopping: 50, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 50, cutoff: 50 }
    expansion: { method: pade, terms: 2 }
hierarchy: { depth: 10, weights: [1, 6], max_excited_baths: 3 }
time: { end: 1200, output_step: 5 }
task: { type: transport, augmented: true }
sweep:
  baths.0.spectral_density.reorganization: [5, 50]
  baths.0.spectral_density.cutoff: [50, 100, 150]
