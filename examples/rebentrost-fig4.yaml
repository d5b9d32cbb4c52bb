title: FMO with time-dependent and Markovian rates (Rebentrost 2009, Fig. 4)
# The bath is broad enough to cover every gap, so its memory only lets the beats live a little longer.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  preset: fmo
baths:
  - coupling: sites
    spectral_density: { type: ohmic, reorganization: 35, cutoff: 150 }
initial: { site: 1 }
time: { end: 1000, output_step: 5 }
task: { type: redfield }
sweep:
  initial.site: [1, 6]
  task.markovian: [0, 1]
