title: Population beatings of a dimer by quantum jumps (Rebentrost 2009, Fig. 2)
# Negative rates reverse earlier jumps, so at room temperature the populations beat. With Markovian rates they do not.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[0, 87], [87, 120]]
baths:
  - coupling: sites
    spectral_density: { type: ohmic, reorganization: 50, cutoff: 50 }
initial: { site: 1 }
time: { end: 1000, output_step: 5 }
task: { type: jumps, members: 20000, seed: 1 }
sweep:
  temperature: [77, 300]
  task.markovian: [0, 1]
