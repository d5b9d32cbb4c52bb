title: FMO by non-Markovian quantum jumps
# Ten thousand state vectors unravel the secular equation. The bands are standard errors.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  preset: fmo
baths:
  - coupling: sites
    spectral_density: { type: ohmic, reorganization: 35, cutoff: 150 }
initial: { site: 1 }
time: { end: 1000, output_step: 10 }
task: { type: jumps, members: 10000, seed: 1 }
