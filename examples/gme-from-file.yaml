title: "Extend a map from another program"
# No HEOM runs: 500 fs of a dimer's populations are read from a table, and carried on to 8 ps.
units: { energy: cm-1, time: fs }
initial: { site: 1 }
task:
  type: gme
  data: { file: data/dimer-map.csv }
  cutoff: auto
  extend_to: 8000
  extend_step: 40
