title: Back-mapping σ(ω) (Bhattacharyya Fig. 6)
# The file holds σ(ω) at η/v = 6.46 and ω_c/v = 0.82, which is not a point of the grid. Nothing is simulated.
units: { energy: cm-1, time: fs }
temperature: 300
system:
  ring: { sites: 6, hopping: 50 }
task:
  type: transport
  back_mapping: { file: data/polaron-conductivity.csv }
