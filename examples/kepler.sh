#!/bin/sh
# Find Kepler's third law, print it as LaTeX, predict two more orbits, and fit its exponent.
set -eu
planets="$(dirname "$0")/planets.csv"

pystrech fit "$planets" --output kepler.json --plot kepler.png
pystrech show kepler.json --format latex
printf 'body,distance\nCeres,2.77\nPluto,39.48\n' | pystrech predict kepler.json - --with-input
pystrech refit 'period = k*distance**n' "$planets"
