name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.suite }}, Julia ${{ matrix.julia }}, ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        suite: [tests, contract]
        julia: ["1.10", "1.12"]
        os: [ubuntu-latest, macos-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false

      - uses: julia-actions/setup-julia@v3
        with:
          version: ${{ matrix.julia }}

      - uses: astral-sh/setup-uv@v7
        with:
          enable-cache: false

      # juliapkg allows Julia 1.12 only beside OpenSSL 3.5, which uv's builds of Python carry.
      - name: Choose Python and Julia
        run: |
          uv python install 3.12
          python=$(uv python find --managed-python 3.12)
          julia=$(command -v julia)
          echo "PYTHON=$python" >> "$GITHUB_ENV"
          # A Julia that is named is never passed over, so its failures show.
          echo "PYSTRECH_JULIA=$julia" >> "$GITHUB_ENV"

      - name: Run the linters and the tests
        if: matrix.suite == 'tests'
        run: scripts/test.sh

      - name: Install JuMP, SCIP.jl and PythonCall.jl for this Julia
        if: matrix.suite == 'contract'
        run: |
          scripts/install.sh dev
          .venv/bin/pystrech setup --no-image
          # It would take another Julia for the packages, were this one ruled out.
          .venv/bin/pystrech doctor --json | jq --exit-status '.backend.julia == env.PYSTRECH_JULIA'

      # SCIP.jl inside Python gets a process to itself: on macOS another OpenMP library can crash it.
      - name: Run the contract suite on all four routes
        if: matrix.suite == 'contract'
        env:
          PYSTRECH_TEST_ALL_ROUTES: "1"
        run: |
          .venv/bin/pytest tests/test_contract.py -k "not juliacall-jump"
          .venv/bin/pytest tests/test_contract.py -k "juliacall-jump"
