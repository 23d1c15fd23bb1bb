"""The byte ranges of the tiles that the zones meet."""
import json
import sys

import geopandas
import rasterio
import shapely

request = json.load(sys.stdin)
zones = shapely.STRtree(geopandas.read_file(request["zones"]).geometry.values)
with rasterio.open(request["raster"]) as raster:
    ranges = [
        [int(raster.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", bidx=1)) for item in ("OFFSET", "SIZE")]
        for (row, column), window in raster.block_windows(1)
        if len(zones.query(shapely.box(*raster.window_bounds(window)), "intersects"))
    ]
    height, width = raster.block_shapes[0]
    tile_bytes = height * width * raster.read(1, window=((0, 1), (0, 1))).itemsize
print(json.dumps({"path": request["raster"], "tileBytes": tile_bytes, "ranges": ranges}))
