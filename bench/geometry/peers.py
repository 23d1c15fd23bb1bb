"""Site selection with Shapely, and a spatial join with GeoPandas."""
import json
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy
import shapely


def read(folder, name):
    return geopandas.read_parquet(f"{folder}/{name}.parquet")


def apply_rules(left, rules, arc_segments):
    """Buffers and unites only the features that can reach what is left."""
    for geometries, tree, distance, within in rules:
        parts = shapely.get_parts(left)
        near = geometries[numpy.unique(tree.query(parts, "dwithin", distance)[1])]
        cover = shapely.union_all(shapely.buffer(near, distance, quad_segs=arc_segments))
        left = left.intersection(cover) if within else left.difference(cover)
        if left.is_empty:
            break
    parts = shapely.get_parts(left)
    return parts[shapely.area(parts) > 0]


def constrain(folder, rules, arcSegments, tiles):
    """With `tiles` a side, on every core: Shapely lets go of Python's lock."""
    start = time.perf_counter()
    area = read(folder, "area").geometry[0]
    layers = [numpy.asarray(read(folder, rule["layer"]).geometry) for rule in rules]
    rules = [(each, shapely.STRtree(each), rule["distance"], rule["within"]) for each, rule in zip(layers, rules)]
    xs, ys = (numpy.linspace(area.bounds[axis], area.bounds[axis + 2], tiles + 1) for axis in (0, 1))
    boxes = [shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]) for i in range(tiles) for j in range(tiles)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pieces = numpy.concatenate(list(pool.map(lambda box: apply_rules(area & box, rules, arcSegments), boxes)))
    bounds = shapely.bounds(pieces)
    is_cut = numpy.isin(bounds[:, ::2], xs[1:-1]).any(1) | numpy.isin(bounds[:, 1::2], ys[1:-1]).any(1)
    sites = numpy.concatenate([pieces[~is_cut], shapely.get_parts(shapely.disjoint_subset_union_all(pieces[is_cut]))])
    answer = {"rows": len(sites), "total": shapely.area(sites).sum()}
    return {"seconds": time.perf_counter() - start, "answer": answer}


def join(folder, setting):
    start = time.perf_counter()
    points, counties = read(folder, "points"), read(folder, "counties")
    loaded = time.perf_counter()
    if setting == "contains":
        pairs = counties.sjoin(points, predicate="contains", lsuffix="county", rsuffix="point")
    else:
        pairs = points.sjoin(counties, predicate="within", lsuffix="point", rsuffix="county")
    end = time.perf_counter()
    total = int(((pairs.id_point % 1009 + 1) * (pairs.id_county + 1)).sum())
    return {"seconds": end - loaded, "answer": {"rows": len(pairs), "total": total, "reading": loaded - start}}


request = json.load(sys.stdin)
print(json.dumps((constrain if "rules" in request else join)(**request)))
