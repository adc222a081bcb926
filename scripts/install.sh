#!/bin/sh
# Install this checkout into .venv, and Julia into the cache if there is none.
# Usage: scripts/install.sh [EXTRAS], as in `scripts/install.sh dev`. PYTHON names the interpreter.
set -eu
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}

if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "pystrech needs Python 3.11 or later: install it, or name it in PYTHON" >&2
    exit 1
fi

# Debian's python3 comes without pip. Its wheel can be had from apt without root, and runs as it is.
bootstrap_pip() {
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    mkdir -p "$folder/lists/partial"
    echo '#clear APT::Update::Post-Invoke; #clear APT::Update::Post-Invoke-Success;' >"$folder/apt.conf"
    set -- -qq -c "$folder/apt.conf" -o Dir::State::Lists="$folder/lists" -o Dir::Cache="$folder"
    if ! (cd "$folder" && { apt-get "$@" update; apt-get "$@" download python3-pip-whl; }); then
        echo "$python has no pip: install it (on Debian, the package python3-venv)" >&2
        exit 1
    fi
    dpkg-deb --extract "$folder"/python3-pip-whl*.deb "$folder"
    wheel=$(echo "$folder"/usr/share/python-wheels/pip-*.whl)
    .venv/bin/python "$wheel/pip" install --quiet --no-index "$wheel"
}

if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    "$python" -m venv --without-pip .venv
    .venv/bin/python -m ensurepip --default-pip >/dev/null 2>&1 || bootstrap_pip
fi

echo "Installing pystrech and its Python packages into .venv" >&2
.venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
    --editable ".${1:+[$1]}"
.venv/bin/pystrech setup --no-image --no-jump >/dev/null
