#!/bin/sh
# Gives the Python in $1 a working R with geepack where it can. A run needs neither, so this never fails.
python=$1
here=$(dirname "$0")
packages="r-base-core r-base-dev r-cran-geepack"
has_geepack() { Rscript -e 'library(geepack)' >/dev/null 2>&1; }
has_rpy2() { "$python" -c 'import rpy2.robjects' >/dev/null 2>&1; }

has_geepack && has_rpy2 && exit 0
# Building rpy2 needs r-base-dev, which a machine that already has R may lack.
# shellcheck disable=SC2086
sh "$here/apt-install.sh" $packages
has_geepack && "$python" -m pip install --quiet -r "$here/requirements-r.txt" && has_rpy2 && exit 0
echo "R with geepack is not set up, so scores will come from the built-in engine."
echo "For R: install $packages and run 'make setup' again, or see envs/valipop.yaml."
