export const DIMER_YAML = `units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[100, 80], [80, 0]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, cutoff: 106 }
    expansion: { method: pade, terms: 1, terminator: true }
hierarchy: { depth: 3 }
tolerance: 1e-3
initial: { site: 1 }
time: { end: 100, output_step: 10 }
task: { type: dynamics }
`;
