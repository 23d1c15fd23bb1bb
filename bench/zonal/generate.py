"""Writes the rasters and vectors of the zonal benchmark. Seeded, so every run makes the same."""
import json
import sys

import geopandas
import numpy as np
import rasterio
import shapely
from rasterio.windows import Window

WEST, NORTH, EAST, SOUTH = -125.0, 49.5, -66.5, 24.0
TILE = 512


def octave(seed, cell, width, height):
    """Smooth noise with features `cell` pixels wide, as a function of a range of rows."""
    knots = np.random.default_rng(seed).standard_normal((height // cell + 2, width // cell + 2), np.float32)
    columns, across = np.divmod(np.arange(width), cell)
    across = (across / cell).astype(np.float32)

    def rows_of(top, count):
        rows, down = np.divmod(np.arange(top, top + count), cell)
        used = knots[rows[0] : rows[-1] + 2]
        wide = used[:, columns] * (1 - across) + used[:, columns + 1] * across
        down = (down / cell).astype(np.float32)[:, None]
        return wide[rows - rows[0]] * (1 - down) + wide[rows - rows[0] + 1] * down

    return rows_of


def write_raster(path, kind, width, height):
    amplitudes = {2048: 500, 512: 200, 128: 70, 32: 20, 8: 5}
    layers = [(octave(cell, cell, width, height), amplitude) for cell, amplitude in amplitudes.items()]
    rng = np.random.default_rng(1)
    classes = np.array([11, 21, 22, 23, 31, 41, 42, 43, 52, 71, 81, 82, 90, 95], np.uint8)
    nodata = {"int16": -32768, "uint8": 0, "float32": -9999}[kind]
    transform = rasterio.transform.from_bounds(WEST, SOUTH, EAST, NORTH, width, height)
    with rasterio.open(
        path, "w", driver="GTiff", width=width, height=height, count=1, dtype=kind, crs="EPSG:4326",
        transform=transform, nodata=nodata, tiled=True, blockxsize=TILE, blockysize=TILE,
        compress="deflate", predictor=3 if kind == "float32" else 2, num_threads="all_cpus",
    ) as raster:
        for top in range(0, height, TILE):
            count = min(TILE, height - top)
            terrain = 1500 + sum(amplitude * rows_of(top, count) for rows_of, amplitude in layers)
            terrain += rng.standard_normal(terrain.shape, np.float32)
            values = classes[(terrain // 40).astype(int) % len(classes)] if kind == "uint8" else terrain.astype(kind)
            raster.write(values, 1, window=Window(0, top, width, count))


def scattered(count, counties, rng):
    """Random places in the counties."""
    land = shapely.union_all(counties)
    shapely.prepare(land)
    x, y = rng.uniform(WEST, EAST, 3 * count), rng.uniform(SOUTH, NORTH, 3 * count)
    return np.column_stack([x, y])[shapely.contains_xy(land, x, y)][:count]


def write_vectors(folder, county_geometries):
    repaired = shapely.make_valid(
        [shapely.geometry.shape(geometry) for geometry in county_geometries], method="structure", keep_collapsed=False
    )
    counties = repaired[~shapely.is_empty(repaired)]
    rng = np.random.default_rng(2)
    centers = scattered(200_000, counties, rng)
    angles = np.linspace(0, 2 * np.pi, 6, endpoint=False) + rng.uniform(0, 1, (len(centers), 1))
    radii = rng.uniform(0.005, 0.02, angles.shape)
    parcels = shapely.polygons(centers[:, None, :] + np.stack([radii * np.cos(angles), radii * np.sin(angles)], -1))
    points = shapely.points(scattered(1_000_000, counties, rng))
    for name, geometries in {"counties": counties, "parcels": parcels, "points": points}.items():
        ids = np.arange(len(geometries), dtype=np.int32)
        geopandas.GeoDataFrame({"id": ids}, geometry=geometries, crs=4326).to_file(f"{folder}/{name}.shp")


request = json.load(sys.stdin)
if "counties" in request:
    write_vectors(request["folder"], request["counties"])
else:
    write_raster(request["path"], request["kind"], request["width"], request["height"])
print("null")
