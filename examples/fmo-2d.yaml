title: Two-dimensional spectra of FMO at 77 K
# Energy flows down to the lowest exciton, so cross peaks grow at the bottom of the map, below each exciton that was pumped.
units: { energy: cm-1, time: fs }
temperature: 77
system: { preset: fmo }
baths:
  - coupling: sites
    spectral_density: { type: drude, reorganization: 35, cutoff: 106 }
    expansion: { method: pade, terms: 1, terminator: true }
hierarchy: { depth: 3 }
time: { end: 900, output_step: 15 }
task:
  type: 2d-spectrum
  dipoles:
    - [0.741, 0.561, 0.37]
    - [0.857, -0.504, 0.107]
    - [0.197, -0.957, 0.211]
    - [0.799, 0.534, 0.277]
    - [0.737, -0.656, -0.164]
    - [0.135, 0.879, -0.457]
    - [0.495, 0.708, 0.503]
  waiting_times: [0, 200, 500, 1000, 2000, 5000]
  frequencies: { from: 12050, to: 12750, points: 141 }
  broadening: 12
  peaks: [[12440, 12440], [12440, 12275], [12440, 12150], [12275, 12150]]
