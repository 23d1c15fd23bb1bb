"""Does with GeoPandas and Shapely what a request names, and compares our result with that."""
import json
import sys
from collections import Counter
from functools import cache

import geopandas
import shapely


@cache
def read(path):
    layer = geopandas.read_file(path)
    shapes = layer.geometry.make_valid(method="structure", keep_collapsed=False)
    return geopandas.GeoDataFrame({"row": range(len(layer))}, geometry=shapes)


def key(*rows):
    return " ".join("null" if row != row else str(int(row)) for row in rows)


def pieces_of(job, left):
    if job["verb"] == "polygonize":
        faces = shapely.get_parts(shapely.polygonize([shapely.node(shapely.union_all(left.geometry))]))
        return map(str, range(len(faces))), sorted(faces, key=shapely.area)
    if job["verb"] == "dissolve":
        result = left.assign(group=left.row % 3).dissolve("group")
        return map(key, result.index), result.geometry
    right = read(job["right"]).to_crs(left.crs)
    if job["verb"] == "clip":
        result = geopandas.clip(left, right, keep_geom_type=True)
    else:
        how = job["how"].replace("cD", "c_d")
        result = geopandas.overlay(left, right, how=how, keep_geom_type=True)
    return map(key, *(result[name] for name in result if name.startswith("row"))), result.geometry


def compare(job):
    left = read(job["left"])
    ours = shapely.from_geojson(job["shapes"])
    is_area = job["verb"] == "polygonize" or left.area.sum() > 0
    measure = shapely.area if is_area else shapely.length
    if job["verb"] == "polygonize":
        ours = sorted(ours, key=shapely.area)
    keys, theirs = pieces_of(job, left)
    a = Counter(dict(zip(job["keys"], measure(ours))))
    b = Counter(dict(zip(keys, measure(list(theirs)))))
    total = measure(left.geometry).sum() or sum(b.values())
    large = [name for name in {*a, *b} if max(a[name], b[name]) > 1e-12 * total]
    return {
        "pieces": len(large),
        "invalid": int((~shapely.is_valid(ours)).sum()),
        "unmatched": [name for name in large if name not in a or name not in b],
        "error": sum(abs(a[name] - b[name]) for name in {*a, *b}) / total,
    }


json.dump(list(map(compare, json.load(sys.stdin))), sys.stdout)
