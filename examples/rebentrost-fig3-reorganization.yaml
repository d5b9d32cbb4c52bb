title: Transport in a dimer against the reorganization energy (Rebentrost 2009, Fig. 3)
# Time-dependent rates carry more to the lower exciton than Markovian ones, until positivity is lost above 94 cm⁻¹.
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
  baths.0.spectral_density.reorganization: { from: 10, to: 100, step: 10 }
