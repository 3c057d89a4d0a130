# An invented English county, at England's published rates. resources/README.md credits them.
# Paths are relative to the working directory.
var_data_files: resources/victorian

tS: 1680-01-01  # founders start to be born
t0: 1837-01-01  # records and validation start
tE: 1912-01-01
t0_pop_size: 20000

# The birth and death rates that `valipop check` gives for the earliest tables.
set_up_br: 0.0345
set_up_dr: 0.0225

min_gestation_period: P266D
min_birth_spacing: P300D
separation_model: yearly
cousin_marriage: true

deterministic: true
seed: 1837

output_record_format: TD
record_scope: events
census_dates: [1851-03-30, 1861-04-07, 1871-04-02, 1881-04-03, 1891-04-05, 1901-03-31, 1911-04-02]
customs: british
record_noise: historical
output_links: true
run_purpose: victorian
