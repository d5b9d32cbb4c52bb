title: Time-dependent rates of a slow bath (Rebentrost 2009, Fig. 1)
# Across a gap of 200 cm⁻¹ the relaxation rates swing through zero before they settle at their Markovian limits.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[0, 60], [60, 160]]
baths:
  - coupling: sites
    spectral_density: { type: ohmic, reorganization: 30, cutoff: 30 }
initial: { exciton: 2 }
time: { end: 1000, output_step: 2 }
task: { type: redfield }
