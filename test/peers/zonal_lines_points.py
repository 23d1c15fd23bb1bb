"""Lines against pixels one by one, with GEOS; and the values under points, with rasterio."""
import json
import sys

import geopandas
import numpy as np
import rasterio
import shapely

request = json.load(sys.stdin)


def line_statistics(path, raster):
    values = raster.read(1, masked=True, out_dtype="float64").filled(np.nan).ravel()
    rows, columns = np.divmod(np.arange(values.size), raster.width)
    (west, north), (east, south) = raster.transform * (columns, rows), raster.transform * (columns + 1, rows + 1)
    x, y = (west + east) / 2, (north + south) / 2
    boxes = shapely.box(west, south, east, north)
    crosshairs = shapely.multilinestrings(np.transpose([[[west, y], [east, y]], [[x, north], [x, south]]], (3, 0, 1, 2)))
    answer = {"center": [], "touched": [], "fraction": []}
    for line in geopandas.read_file(path).geometry:
        shapely.prepare(line)
        # Segment by segment, since an intersection would merge stretches that are drawn twice.
        xy, part = shapely.get_coordinates(shapely.get_parts(line), return_index=True)
        segments = shapely.linestrings(np.stack([xy[:-1], xy[1:]], 1)[part[:-1] == part[1:]])
        segment, pixel = shapely.STRtree(boxes).query(segments)
        lengths = np.bincount(pixel, shapely.length(shapely.intersection(segments[segment], boxes[pixel])), values.size)
        by_rule = {"center": shapely.intersects(line, crosshairs), "touched": lengths > 0, "fraction": lengths / raster.res[0]}
        for rule, weights in by_rule.items():
            weights = weights * ~np.isnan(values)
            answer[rule].append({"count": float(weights.sum()), "sum": np.nansum(weights * values)})
    return answer


def point_values(path, raster):
    points = geopandas.read_file(path).to_crs(raster.crs).geometry
    return [float(value[0]) for value in raster.sample(zip(points.x, points.y))]


with rasterio.open(request["raster"]) as raster:
    if "lines" in request:
        print(json.dumps(line_statistics(request["lines"], raster)))
    else:
        print(json.dumps(point_values(request["points"], raster)))
