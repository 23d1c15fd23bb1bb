#!/usr/bin/env bash
# Installs, from conda-forge, the servers that test/remote starts, and prints their folder.
set -euo pipefail
servers="${GEOFRAMES_PEERS:-${XDG_CACHE_HOME:-$HOME/.cache}/geoframes-peers}/servers"

if [ ! -e "$servers/.complete" ]; then
  if ! command -v micromamba >/dev/null; then
    echo 'micromamba is needed to install the servers: see https://mamba.readthedocs.io' >&2
    exit 1
  fi
  micromamba create --quiet --yes --prefix "$servers" --channel conda-forge seaweedfs nginx >&2
  touch "$servers/.complete"
fi
echo "$servers"
