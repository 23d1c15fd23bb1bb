"""Times geopandas.overlay, or Shapely's node and polygonize, on layers that are loaded."""
import json
import sys
import time

import geopandas
import shapely

job = json.load(sys.stdin)
layers = [geopandas.read_file(path) for path in job["layers"]]


def ids(column):
    return [None if value != value else int(value) for value in column]


start = time.perf_counter()
if "how" in job:
    # The layers are valid, so GeoPandas is spared its check of that.
    result = geopandas.overlay(*layers, how=job["how"], keep_geom_type=True, make_valid=False)
    seconds = time.perf_counter() - start
    answer = {"left": ids(result.id_1), "right": ids(result.id_2), "areas": result.area.tolist()}
else:
    noded = shapely.node(shapely.multilinestrings(layers[0].geometry.values))
    faces = shapely.polygonize([noded])
    seconds = time.perf_counter() - start
    answer = {"areas": shapely.area(shapely.get_parts(faces)).tolist()}
json.dump({"seconds": seconds, "answer": answer}, sys.stdout)
