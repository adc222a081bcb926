#!/bin/sh
# Install everything, then find Kepler's third law.
set -eu
cd "$(dirname "$0")/.."
scripts/install.sh
exec .venv/bin/pystrech fit examples/planets.csv
