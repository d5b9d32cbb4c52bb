title: The photon echo of a molecule with static disorder
# Each molecule has its own frequency. The rephasing signal returns at t₃ = t₁, and the peak is stretched along the diagonal.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  hamiltonian: [[12500]]
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 20, cutoff: 106 }
    expansion: { method: pade, terms: 0, terminator: true }
hierarchy: { depth: 8 }
disorder: { samples: 200, seed: 1, site_energies: 150 }
time: { end: 400, output_step: 10 }
task:
  type: 2d-spectrum
  dipoles: [[1, 0, 0]]
  waiting_times: [0, 300]
  frequencies: { from: 11900, to: 13100, points: 61 }
