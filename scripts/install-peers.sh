#!/usr/bin/env bash
# Installs, from conda-forge, the programs that tests and benchmarks compare with, and prints their
# folder. Each needs its own GDAL or Python, hence several environments. Needs micromamba.
set -euo pipefail
peers="${GEOFRAMES_PEERS:-${XDG_CACHE_HOME:-$HOME/.cache}/geoframes-peers}"

declare -A packages=(
  [gdal]='python=3.12 libgdal-core=3.13.3 rasterio pyogrio geopandas-base pyproj pyarrow scipy'
  [exactextract]='exactextract=0.3.0 rasterio geopandas-base pyproj'
  [spark]='pyspark=4.1 python=3.12 openjdk=17'
  [rasterstats]='rasterstats geopandas-base libgdal-netcdf libgdal-hdf5 libgdal-hdf4'
)

for peer in "${!packages[@]}"; do
  if [ ! -e "$peers/$peer/.complete" ]; then
    if ! command -v micromamba >/dev/null; then
      echo 'micromamba is needed to install the peers: see https://mamba.readthedocs.io' >&2
      exit 1
    fi
    read -ra specs <<<"${packages[$peer]}"
    micromamba create --quiet --yes --prefix "$peers/$peer" --channel conda-forge "${specs[@]}" >&2
    touch "$peers/$peer/.complete"
  fi
done
echo "$peers"
