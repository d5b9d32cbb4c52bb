title: Polaron mobility on disordered rings
# Site energies are drawn with a standard deviation of 50 cm⁻¹. The bands are standard errors.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 5, hopping: 50, spacing: 5 }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 50, cutoff: 100 }
    expansion: { method: matsubara, terms: 0, terminator: true }
hierarchy: { depth: 6 }
time: { end: 2500, output_step: 5 }
task: { type: transport }
disorder: { samples: 8, seed: 1, site_energies: 50 }
