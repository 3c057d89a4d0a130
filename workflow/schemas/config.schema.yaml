# The JSON Schema of a YAML config. `make schema` writes this file, so do not edit it.
$schema: https://json-schema.org/draft/2020-12/schema
title: A config of the ValiPop workflow
type: object
properties:
  var_data_files:
    description: The input set
    minLength: 1
    type: string
  inputs_relative_to:
    description: '`working_directory`, or `config`: in this file, `var_data_files` and a noise profile are found from the
      file''s own folder. `valipop init` sets it'
    enum:
    - working_directory
    - config
    type: string
    default: working_directory
  input_width:
    description: The length of the periods that each take one file. A whole number of steps
    default: P1Y
    type: string
  tS:
    description: Founders start to be born. Under 150 years before `t0` gets a warning. With a structure it may equal `t0`,
      and defaults to it
    format: date
  t0:
    description: Records and validation start. A whole number of steps after `tS`
    format: date
  tE:
    description: The first day that is not simulated. A whole number of steps after `tS`
    format: date
  t0_pop_size:
    description: The number alive at `t0` that the founders aim at
    exclusiveMinimum: 0
    maximum: 100000000
    type: integer
  exact_t0_size:
    description: '`true`: the burn-in ends with exactly `t0_pop_size` alive'
    default: false
    type: boolean
  initial_population:
    description: '`burn_in`, or `structure`: founders of all ages, from a population structure'
    default: burn_in
    enum:
    - burn_in
    - structure
    type: string
  set_up_br:
    description: Birth rate of the population that the founders stand in for. `valipop check` gives the value that suits the
      inputs
    default: 0.0133
    exclusiveMaximum: 1
    exclusiveMinimum: 0
    type: number
  set_up_dr:
    description: Its death rate
    default: 0.0122
    exclusiveMaximum: 1
    minimum: 0
    type: number
  age_start:
    description: The youngest founder's age, with `structure`
    anyOf:
    - maximum: 150
      minimum: 0
      type: number
    - type: 'null'
    default: null
  age_end:
    description: Founders are younger than this. Equal to `age_start`, it gives one age bin
    anyOf:
    - maximum: 150
      minimum: 0
      type: number
    - type: 'null'
    default: null
  simulation_time_step:
    description: '`P1Y`, or `P6M`, `P3M`, `P1M`. Dates and ages are exact to the day with any step'
    default: P1Y
    type: string
  min_birth_spacing:
    description: Between a woman's maternities
    default: P147D
    type: string
  min_gestation_period:
    description: From conception to birth
    default: P147D
    type: string
  separation_model:
    description: '`per_birth`, or `yearly`; see the model'
    default: per_birth
    enum:
    - per_birth
    - yearly
    type: string
  local_lives:
    description: 'With a geography, people live, marry and move among its parishes. `false`: partners come from anywhere,
      as in the Java program'
    default: true
    type: boolean
  cousin_marriage:
    description: '`true`: first cousins may be partners, as often as nearness brings it about. Nearer kin never are'
    default: false
    type: boolean
  untracking_age:
    description: At this age a person exits, and has no later events
    anyOf:
    - exclusiveMinimum: 0
      maximum: 150
      type: number
    - type: 'null'
    default: null
  deterministic:
    description: '`false`: a seed is drawn once, shown, and kept in the run''s `drawn-seed.json`. Use another `run_name` for
      another draw'
    default: false
    type: boolean
  seed:
    description: Any integer. Used only with `deterministic`
    default: 56854687
    type: integer
  binomial_sampling:
    description: '`false`: each count is its expectation, rounded'
    default: true
    type: boolean
  recovery_factor:
    description: The share of a cell's balance that the next step corrects. 0 is off; above 1 acts as 1
    default: 1.0
    minimum: 0
    type: number
  proportional_recovery_factor:
    description: The same for multiple births and partnering
    default: 1.0
    minimum: 0
    type: number
  forename_inheritance:
    description: How strongly children are named after their parents. 0 is off, 2 is twice the measured rate, and 4 is the
      most
    default: 1.0
    maximum: 4
    minimum: 0
    type: number
  occupation_model:
    description: '`careers`, or `resample` or `change_tables`; see work'
    default: careers
    enum:
    - careers
    - resample
    - change_tables
    type: string
  over_sized_geography_factor:
    description: Multiplies each street's abodes, by 1 or more; see addresses
    default: 1.0
    maximum: 1000000.0
    minimum: 1
    type: number
  output_record_format:
    description: '`NONE`, or `TD`, `DS`, `EG_SKYE`, `VIS_PROCESSING`'
    default: NONE
    enum:
    - NONE
    - TD
    - DS
    - EG_SKYE
    - VIS_PROCESSING
    type: string
  record_scope:
    description: '`target_population`, or `events`; see outputs'
    default: target_population
    enum:
    - target_population
    - events
    type: string
  census_dates:
    description: The nights on which a census is taken, at most one a year
    anyOf:
    - items:
        format: date
      type: array
    - type: string
    default: []
  customs:
    description: '`none`, or `british`, or the path of a profile of customs: how people were named, and what a record said
      of them'
    default: none
    minLength: 1
    type: string
  record_noise:
    description: '`none`, or `light`, `historical`, `heavy`, or the path of a profile of errors'
    default: none
    minLength: 1
    type: string
  output_links:
    description: Writes the true links, and records without giveaways
    default: false
    type: boolean
  output_graph_format:
    description: '`NONE`, or `GEDCOM`, `GRAPHVIZ`, `GEOJSON`, `FAM`, or a list of them'
    anyOf:
    - type: string
    - items:
        type: string
      type: array
    default: NONE
  fidelity_tolerance:
    description: A comparison that is off by no more than this passes
    default: 0.02
    exclusiveMaximum: 1
    minimum: 0
    type: number
  output_tables:
    description: Also `output_table`. `false` skips the tables and the score, but not the verdict
    default: true
    type: boolean
  validation_engine:
    description: '`r`, `builtin`, or R where it loads'
    default: auto
    enum:
    - auto
    - r
    - builtin
    type: string
  validation_years:
    description: The years that the score reads, as `[1900, 1950]` or `1900-1950`
    anyOf:
    - anyOf:
      - maxItems: 2
        minItems: 2
        prefixItems:
        - type: integer
        - type: integer
        type: array
      - type: 'null'
    - type: string
    default: null
  ct_tree_stepback:
    description: The tables start this many years before `t0`
    default: 1
    maximum: 8000
    minimum: 0
    type: integer
  ct_tree_precision:
    description: Smaller expected counts are left out of the tables
    default: 1.0e-66
    minimum: 0
    type: number
  results_save_location:
    description: A run lives in `<results_save_location>/<run_purpose>/<run_name>/`
    default: results
    type: string
  run_purpose:
    description: A folder name
    default: default
    type: string
  run_name:
    description: A folder name
    default: main
    type: string
  summary_results_save_location:
    description: Where the summary CSVs go
    default: results
    type: string
  sweep:
    description: Lists of values for other keys, run as their product; see sweeps
    anyOf:
    - additionalProperties:
        items: {}
        type: array
      type: object
    - type: 'null'
    default: null
  input_distributions_path:
    description: Another name for var_data_files
    minLength: 1
    type: string
  initialisation_start:
    description: Another name for tS
    format: date
  simulation_start:
    description: Another name for t0
    format: date
  simulation_end:
    description: Another name for tE
    format: date
  target_initial_population_size:
    description: Another name for t0_pop_size
    exclusiveMinimum: 0
    maximum: 100000000
    type: integer
  initialisation_birth_rate:
    description: Another name for set_up_br
    default: 0.0133
    exclusiveMaximum: 1
    exclusiveMinimum: 0
    type: number
  initialisation_death_rate:
    description: Another name for set_up_dr
    default: 0.0122
    exclusiveMaximum: 1
    minimum: 0
    type: number
  distribution_granularity:
    description: Another name for input_width
    default: P1Y
    type: string
  group_name:
    description: Another name for run_purpose
    default: default
    type: string
  record_export_format:
    description: Another name for output_record_format
    default: NONE
    enum:
    - NONE
    - TD
    - DS
    - EG_SKYE
    - VIS_PROCESSING
    type: string
  population_export_format:
    description: Another name for output_graph_format
    anyOf:
    - type: string
    - items:
        type: string
      type: array
    default: NONE
  contingency_table_export:
    description: Another name for output_tables
    default: true
    type: boolean
  contingency_table_stepback:
    description: Another name for ct_tree_stepback
    default: 1
    maximum: 8000
    minimum: 0
    type: integer
  contingency_table_precision:
    description: Another name for ct_tree_precision
    default: 1.0e-66
    minimum: 0
    type: number
  record_export:
    description: Turns record_export_format on or off
    type: boolean
  population_export:
    description: Turns population_export_format on or off
    type: boolean
  log_level:
    description: Accepted, with no effect
  project_location:
    description: Accepted, with no effect
  validation_export:
    description: Accepted, with no effect
  validation_frequency_threshold:
    description: Accepted, with no effect
  scale_contingency_table_target_frequencies:
    description: Accepted, with no effect
  suppress_solely_categorical_correlations:
    description: Accepted, with no effect
  acceptable_validation_score:
    description: Accepted, with no effect
additionalProperties: false
allOf:
- anyOf:
  - required:
    - tE
  - required:
    - sweep
    properties:
      sweep:
        required:
        - tE
  - required:
    - simulation_end
  - required:
    - sweep
    properties:
      sweep:
        required:
        - simulation_end
- anyOf:
  - required:
    - tS
  - required:
    - sweep
    properties:
      sweep:
        required:
        - tS
  - required:
    - initialisation_start
  - required:
    - sweep
    properties:
      sweep:
        required:
        - initialisation_start
  - required:
    - initial_population
    properties:
      initial_population:
        const: structure
- anyOf:
  - required:
    - t0
  - required:
    - sweep
    properties:
      sweep:
        required:
        - t0
  - required:
    - simulation_start
  - required:
    - sweep
    properties:
      sweep:
        required:
        - simulation_start
- anyOf:
  - required:
    - t0_pop_size
  - required:
    - sweep
    properties:
      sweep:
        required:
        - t0_pop_size
  - required:
    - target_initial_population_size
  - required:
    - sweep
    properties:
      sweep:
        required:
        - target_initial_population_size
- anyOf:
  - required:
    - var_data_files
  - required:
    - sweep
    properties:
      sweep:
        required:
        - var_data_files
  - required:
    - input_distributions_path
  - required:
    - sweep
    properties:
      sweep:
        required:
        - input_distributions_path
