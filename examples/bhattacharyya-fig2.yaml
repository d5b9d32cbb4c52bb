title: Current correlation and its memory kernel (Bhattacharyya Fig. 2)
# A small polaron on a dispersive Holstein ring, at η/v = 6.46 and ω_c/v = 0.82.
# Remove the expansion and the hierarchy to have them converged.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 6, hopping: 50, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 161.5, cutoff: 41 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 18, max_excited_baths: 3 }
time: { end: 1000, output_step: 2 }
# The paper's band is ±0.002 on 0.334.
task: { type: transport, band: 0.006 }
