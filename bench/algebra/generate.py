"""Writes the scenes of the algebra benchmark. Seeded, so every run makes the same."""
import json
import sys
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin

TILE = 512


def smooth(rng, side, cell):
    """Noise from 0 to 1 with features `cell` pixels wide."""
    knots = rng.random((side // cell + 2, side // cell + 2), np.float32)
    index, part = np.divmod(np.arange(side), cell)
    part = (part / cell).astype(np.float32)
    wide = knots[:, index] * (1 - part) + knots[:, index + 1] * part
    return wide[index] * (1 - part[:, None]) + wide[index + 1] * part[:, None]


def write(path, side, values):
    """Reflectance as Sentinel-2 keeps it: uint16, nodata 0, DEFLATE with a predictor."""
    with rasterio.open(
        path, "w", driver="GTiff", width=side, height=side, count=1, dtype="uint16", nodata=0,
        crs="EPSG:32617", transform=from_origin(500_000, 4_200_000, 10, 10), tiled=True,
        blockxsize=TILE, blockysize=TILE, compress="deflate", predictor=2,
    ) as file:
        file.write(values.astype(np.uint16), 1)


def reflectance(rng, green, base, slope):
    noise = rng.integers(0, 64, green.shape, np.uint16)
    return (base + slope * green).astype(np.uint16) + noise


def write_scene(folder, side):
    rng = np.random.default_rng(1)
    green = smooth(rng, side, 64)
    outside = np.tri(side, side, -side * 3 // 4, dtype=bool)
    for name, base, slope in [("red", 1800, -1400), ("nir", 2000, 2500)]:
        write(folder / f"{name}.tif", side, np.where(outside, 0, reflectance(rng, green, base, slope)))


def write_dates(folder, side, dates):
    rng = np.random.default_rng(2)
    green = smooth(rng, side, 64)
    for date in range(dates):
        clouds = smooth(rng, side, 256) > 0.63
        season = 1500 + 1000 * np.sin(date / dates * 2 * np.pi)
        write(folder / f"{date:02}.tif", side, np.where(clouds, 0, reflectance(rng, green, 2000, float(season))))


request = json.load(sys.stdin)
if "dates" in request:
    write_dates(Path(request["folder"]), request["side"], request["dates"])
else:
    write_scene(Path(request["folder"]), request["side"])
print("null")
