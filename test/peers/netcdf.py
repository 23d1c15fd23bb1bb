"""Each band of a NetCDF variable as GDAL reads it, and the place of one pixel in WGS 84."""
import json
import sys

import numpy as np
import rasterio
from rasterio.warp import transform

request = json.load(sys.stdin)
with rasterio.open(f'NETCDF:"{request["path"]}":{request["variable"]}') as source:
    values = source.read(masked=True).astype("float64") * source.scales[0] + source.offsets[0]
    valid = np.argwhere(~np.ma.getmaskarray(values[0]))
    row, column = valid[len(valid) // 3].tolist()
    x, y = source.xy(row, column)
    if source.crs and source.crs.is_projected:
        [x], [y] = transform(source.crs, "EPSG:4326", [x], [y])
    bands = [[None if np.isnan(v) else v for v in band.ravel().tolist()] for band in values.filled(np.nan)]
    json.dump({"bands": bands, "pixel": [column, row], "place": [x, y]}, sys.stdout)
