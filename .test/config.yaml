# A small run of the example: snakemake --directory .test --configfile .test/config.yaml --cores 2 --sdm conda
var_data_files: ../resources/example
tS: 1740-01-01
tE: 1920-01-01
t0_pop_size: 5000
