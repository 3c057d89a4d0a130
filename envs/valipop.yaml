# The jobs' environment under `snakemake --sdm conda`, with R and geepack. The jobs take this package and nicknames,
# which are plain Python, from the environment that Snakemake runs in. To work in this one instead:
#   conda env create -f envs/valipop.yaml && conda activate valipop && pip install -e .
name: valipop
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - fonttools>=4.40
  - jellyfish>=1
  - jinja2>=3.1
  - matplotlib-base>=3.9
  - numba>=0.60,<0.69
  - llvmlite>=0.43
  - numpy>=2
  - pandas>=3
  - pandera>=0.30
  - platformdirs>=4
  - pyarrow>=18
  - pydantic>=2.11
  - python-dateutil>=2.9
  - pyyaml>=6
  - rapidfuzz>=3.6
  - scipy>=1.13
  - setproctitle>=1.3
  - r-base
  - r-geepack
  # rpy2 3.6 is a namespace package, so an older rpy2 in Snakemake's own environment would be imported in its place.
  - rpy2>=3.5.11,<3.6
  - pip:
      - python-calamine>=0.11
