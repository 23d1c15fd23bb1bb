"""Writes a Shapefile from the coordinate and offset arrays in a folder."""
import json
import sys
from pathlib import Path

import geopandas
import numpy as np
import shapely

request = json.load(sys.stdin)
folder = Path(request["folder"])
xy = np.fromfile(folder / "xy", "float64").reshape(-1, 2)
rings, parts = (np.fromfile(folder / name, "int32") for name in ("ringVertices", "partRings"))
if request["lines"]:
    shapes = shapely.from_ragged_array(shapely.GeometryType.LINESTRING, xy, (rings,))
else:
    shapes = shapely.from_ragged_array(shapely.GeometryType.POLYGON, xy, (rings, parts))
ids = np.arange(len(shapes), dtype="int32")
geopandas.GeoDataFrame({"id": ids}, geometry=shapes, crs=32633).to_file(folder / "layer.shp")
print("null")
