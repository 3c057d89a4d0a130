# `valipop run CONFIG --slurm` uses this profile. Arguments after -- override it; see docs/usage.md.
executor: slurm
jobs: 100 # queued or running at a time
cores: 2 # the most that one job asks for
local-cores: 2 # for the small jobs that stay on the login node
retries: 1 # with twice the memory and time
latency-wait: 60 # seconds until a shared file system shows another node's files
slurm-pass-command-as-script: true # otherwise a second shell reads the paths
