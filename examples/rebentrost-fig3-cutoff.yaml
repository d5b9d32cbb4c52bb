title: Transport in a dimer against the cutoff (Rebentrost 2009, Fig. 3)
# Memory matters only while the bath is too slow to be resonant with the gap of 141 cm⁻¹.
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
  baths.0.spectral_density.cutoff: { from: 20, to: 100, step: 10 }
