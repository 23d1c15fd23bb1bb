"""exactextract's statistics of what zonal_gdal.py saved. Pixel space lets it take rotated files too."""
import json
import sys

import numpy as np
import shapely
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource

NAMES = {"count": "count", "sum": "sum", "mean": "mean", "min": "min", "max": "max", "std": "stdev"}


def describe(found):
    return {name: float(found[theirs]) if found["count"] > 0 or name == "count" else None for name, theirs in NAMES.items()}


def answer(dump):
    saved = np.load(dump)
    zones = shapely.transform(shapely.from_wkb(saved["zones"]), lambda xy: xy * [1, -1])
    features = [{"type": "Feature", "properties": {}, "geometry": json.loads(text)} for text in shapely.to_geojson(zones)]
    by_band = []
    for band in saved["pixels"]:
        source = NumPyRasterSource(band, xmin=0, ymin=-band.shape[0], xmax=band.shape[1], ymax=0)
        by_band.append([describe(row["properties"]) for row in exact_extract(source, features, list(NAMES.values()))])
    return list(zip(*by_band))


print(json.dumps([answer(dump) for dump in json.load(sys.stdin)]))
