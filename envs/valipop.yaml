# The route to R and geepack on systems without Debian's packages:
#   conda env create -f envs/valipop.yaml && conda activate valipop && pip install -e .
name: valipop
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - r-base
  - r-geepack
  - rpy2=3.5
  - pip
  - pip:
      - -r requirements.txt
