title: Transport in a dimer against temperature (Rebentrost 2009, Fig. 3)
# Heat helps the transfer to the lower exciton at short times, and most with time-dependent rates.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[0, 50], [50, 100]]
baths:
  - coupling: sites
    spectral_density: { type: ohmic, reorganization: 30, cutoff: 30 }
initial: { exciton: 2 }
time: { end: 1000, output_step: 20 }
task: { type: redfield }
sweep:
  time.end: [1000, 4000]
  task.markovian: [0, 1]
  temperature: { from: 50, to: 400, step: 50 }
