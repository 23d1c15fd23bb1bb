"""Zonal statistics by GDAL's rasterizer and NumPy. Each case's pixels, and its zones in pixel space,
are also saved for zonal_exactextract.py."""
import json
import sys
import warnings

import geopandas
import numpy as np
import rasterio
import shapely
from rasterio.features import rasterize
from rasterio.transform import Affine
from rasterio.windows import Window

warnings.simplefilter("ignore")
LARGEST_WINDOW = 600


def moved(geometries, t):
    return shapely.transform(geometries, lambda xy: np.column_stack(t * (xy[:, 0], xy[:, 1])))


def star(rng, x, y, radius):
    angles = (np.arange(11) + rng.uniform(0, 0.9, 11)) * 2 * np.pi / 11
    radii = radius * rng.uniform(0.5, 1, 11)
    return shapely.Polygon(np.column_stack([x + radii * np.cos(angles), y + radii * np.sin(angles)]))


def invented_zones(window, wraps):
    """In pixels: one with a hole, one in two parts, one over the edge, and one smaller than a pixel."""
    rng = np.random.default_rng(1)
    size = min(window.width, window.height)
    at = lambda across, down, radius: star(
        rng, window.col_off + across * window.width, window.row_off + down * window.height, radius
    )
    holed = at(0.5, 0.5, 0.48 * size).difference(at(0.5, 0.5, 0.1 * size))
    parts = at(0.25, 0.7, 0.2 * size).union(at(0.8, 0.3, 0.19 * size))
    return np.array([holed, parts, at(0.5 if wraps else 0.02, 0.03, 0.3 * size), at(0.61, 0.43, 0.3)])


def zones_of(case, raster):
    """The zones in pixel space, and as the test is to read them, if they are invented."""
    if "zones" in case:
        if "zonesCrs" in case:
            import fiona

            shapes = [shapely.geometry.shape(feature.geometry) for feature in fiona.open(case["zones"])]
            return moved(np.array(shapes), ~raster.transform), {}
        zones = geopandas.read_file(case["zones"]).geometry
        # An edge is straight in its own CRS.
        zones = zones.segmentize(1e-3 if zones.crs.is_geographic else 100).to_crs(raster.crs)
        return moved(zones.values, ~raster.transform), {}
    width, height = min(raster.width, LARGEST_WINDOW), min(raster.height, LARGEST_WINDOW)
    window = Window((raster.width - width) // 2, (raster.height - height) // 2, width, height)
    # GDAL does not carry a zone round the Earth.
    wraps = raster.crs and raster.crs.is_geographic and raster.res[0] * raster.width > 359
    in_pixels = invented_zones(window, wraps)
    zones, crs = moved(in_pixels, raster.transform), raster.crs and raster.crs.to_wkt(version="WKT2_2019")
    if case.get("inDegrees"):
        zones = geopandas.GeoSeries(zones, crs=crs).segmentize(raster.res[0] / 2).to_crs(4326).values
        crs = 4326
    return in_pixels, {"geometries": [json.loads(text) for text in shapely.to_geojson(zones)], "crs": crs or None}


def window_round(bounds, width, height):
    left, top = np.clip(np.floor(bounds[:2]) - 1, 0, [width - 1, height - 1]).astype(int)
    right, bottom = np.clip(np.ceil(bounds[2:]) + 1, 1, [width, height]).astype(int)
    return Window(left, top, right - left, bottom - top)


def describe(values):
    valid = values[~np.isnan(values)]
    counts = {"count": len(valid), "missing": len(values) - len(valid)}
    if len(valid) == 0:
        return counts | dict.fromkeys(["sum", "mean", "min", "max", "std", "median", "p90", "mode"])
    distinct, repeats = np.unique(valid, return_counts=True)
    median, p90 = np.percentile(valid, [50, 90])
    return counts | dict(
        sum=valid.sum(), mean=valid.mean(), min=distinct[0], max=distinct[-1], std=valid.std(),
        median=median, p90=p90, mode=distinct[repeats.argmax()],
    )


def neighbours(mask):
    padded = np.pad(mask, 1)
    return padded[:-2, 1:-1] | padded[2:, 1:-1] | padded[1:-1, :-2] | padded[1:-1, 2:]


def statistics(pixels, zone, touched):
    window = window_round(shapely.bounds(zone), pixels.shape[2], pixels.shape[1])
    origin = Affine.translation(window.col_off, window.row_off)
    inside = rasterize([zone], (window.height, window.width), transform=origin, all_touched=touched, dtype="uint8")
    if touched:
        # GDAL takes an edge that drifts by under 0.01 pixels for upright, and misses such slivers.
        rows, columns = np.nonzero(neighbours(inside) > inside)
        x, y = columns + window.col_off, rows + window.row_off
        shapely.prepare(zone)
        for i in np.nonzero(shapely.intersects(zone, boxes := shapely.box(x, y, x + 1, y + 1)))[0]:
            inside[rows[i], columns[i]] = 0 < zone.intersection(boxes[i]).area < 0.01
    return [describe(band[window.toslices()][inside == 1]) for band in pixels]


def answer(case):
    with rasterio.open(case["raster"]) as raster:
        zones, invented = zones_of(case, raster)
        window = window_round(shapely.total_bounds(zones), raster.width, raster.height)
        pixels = raster.read(window=window, masked=True, out_dtype="float64").filled(np.nan)
        pixels = pixels * np.reshape(raster.scales, (-1, 1, 1)) + np.reshape(raster.offsets, (-1, 1, 1))
        lossy = "JPEG" in raster.tags(ns="IMAGE_STRUCTURE").get("COMPRESSION", "")
    zones = moved(zones, Affine.translation(-window.col_off, -window.row_off))
    np.savez(case["dump"], pixels=pixels, zones=shapely.to_wkb(zones, hex=True).astype(str))
    rules = {rule: [statistics(pixels, zone, rule == "touched") for zone in zones] for rule in ("center", "touched")}
    return rules | invented | {"lossy": lossy}


print(json.dumps([answer(case) for case in json.load(sys.stdin)]))
