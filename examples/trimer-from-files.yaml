title: A trimer whose Hamiltonian and density are in files
# A start for your own system. Paths are relative to this file; on the page, drop your files in.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: { file: data/trimer-hamiltonian.csv }
baths:
  - coupling: sites
    spectral_density: { type: table, file: data/trimer-density.csv }
tolerance: 3e-3
initial: { site: 1 }
time: { end: 500, output_step: 2 }
task: { type: dynamics }
