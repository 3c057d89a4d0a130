# A synthetic country that passes through the demographic transition.
# Paths are relative to the working directory.
var_data_files: resources/example

tS: 1700-01-01  # founders start to be born
t0: 1860-01-01  # records and validation start
tE: 1980-01-01
t0_pop_size: 20000

# The birth and death rates that `valipop check` gives for the earliest tables.
set_up_br: 0.0328
set_up_dr: 0.0215

min_gestation_period: P266D
min_birth_spacing: P300D
separation_model: yearly

deterministic: true
seed: 1860

output_record_format: TD
census_dates: [1871-04-02, 1881-04-03]
run_purpose: example
