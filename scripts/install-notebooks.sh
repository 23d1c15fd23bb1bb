#!/usr/bin/env bash
# Installs what test/notebooks runs: Jupyter from conda-forge, the tslab kernel from npm and, if
# there is none on the path, Debian's Chromium. Prints the folder of the first two.
set -euo pipefail
jupyter="${GEOFRAMES_PEERS:-${XDG_CACHE_HOME:-$HOME/.cache}/geoframes-peers}/jupyter"

install_chromium() {
  if command -v chromium >/dev/null; then return; fi
  if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo 'The tests of the map page need `chromium` on the path.' >&2
    exit 1
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
}

install_jupyter() {
  if [ -e "$jupyter/.complete" ]; then return; fi
  if ! command -v micromamba >/dev/null; then
    echo 'micromamba is needed to install Jupyter: see https://mamba.readthedocs.io' >&2
    exit 1
  fi
  micromamba create --quiet --yes --prefix "$jupyter" --override-channels --channel conda-forge \
    python=3.12 nbclient ipython
  npm install --prefix "$jupyter/tslab" --no-audit --no-fund tslab@1.0.22
  PATH="$jupyter/bin:$PATH" "$jupyter/tslab/node_modules/.bin/tslab" install --prefix "$jupyter" \
    --binary "$jupyter/tslab/node_modules/.bin/tslab"
  touch "$jupyter/.complete"
}

install_chromium >&2 &
chromium=$!
install_jupyter >&2
wait "$chromium"
echo "$jupyter"
