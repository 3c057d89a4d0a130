# The keys of a `valipop run` config. Absent ones take their defaults.
population:
  var_data_files: ../../resources/example
  tS: 1700-01-01
  t0: 1860-01-01
  tE: 1920-01-01
  t0_pop_size: 5000
  set_up_br: 0.0328
  set_up_dr: 0.0215
  separation_model: yearly
  deterministic: true
  seed: 1860
  run_purpose: paper
