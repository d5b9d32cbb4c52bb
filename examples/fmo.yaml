title: FMO at 300 K, from site 1
# The seven-site Fenna-Matthews-Olson complex (Adolphs and Renger 2006) with the bath of Ishizaki and Fleming (2009).
# No expansion or depth is given, so both are converged to the tolerance.
units: { energy: cm-1, time: fs }
temperature: 300
system: { preset: fmo }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, cutoff: 106.18 }
tolerance: 1e-3
initial: { site: 1 }
time: { end: 1000, output_step: 5 }
task: { type: dynamics }
