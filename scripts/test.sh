#!/bin/sh
# Install what is missing, then run the linters and every test, Python's and Julia's.
# Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."
# Neither Julia's official build nor a Julia package is downloaded for a test.
export PYTHON_JULIAPKG_OFFLINE=yes
scripts/install.sh dev
export PATH="$PWD/.venv/bin:$PATH"

ruff check .
ruff format --check .
fatou format --check .
fatou lint .
mypy
# A file's tests share one warm engine. Each process takes 1 GB or so, hence the cap.
pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder "$@"
