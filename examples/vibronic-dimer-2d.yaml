title: Beats in the two-dimensional spectrum of a vibronic dimer
# A vibration of 200 cm⁻¹ matches the gap between the excitons, and the peaks beat about every 160 fs of waiting time.
units: { energy: cm-1, time: fs }
temperature: 77
system:
  hamiltonian: [[12400, -60], [-60, 12560]]
baths:
  - coupling: sites
    spectral_density:
      - { type: drude, reorganization: 30, cutoff: 106 }
      - { type: brownian, reorganization: 16, frequency: 200, damping: 10 }
    expansion: { method: pade, terms: 1, terminator: true }
hierarchy: { depth: 4 }
time: { end: 720, output_step: 18 }
task:
  type: 2d-spectrum
  dipoles: [[1, 0, 0], [0.3, 0.95, 0]]
  waiting_times:
    [
      0,
      25,
      50,
      75,
      100,
      125,
      150,
      175,
      200,
      225,
      250,
      275,
      300,
      325,
      350,
      375,
      400,
      425,
      450,
      475,
      500,
      525,
      550,
      575,
      600,
      625,
      650,
      675,
      700,
      725,
      750,
      775,
      800,
      825,
      850,
      875,
      900,
      925,
      950,
      975,
      1000,
    ]
  frequencies: { from: 12050, to: 12850, points: 81 }
  broadening: 20
  peaks: [[12560, 12560], [12560, 12350], [12350, 12150]]
