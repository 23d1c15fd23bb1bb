"""rasterio and NumPy, block by block, on one thread or on a pool of them."""
import json
import resource
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import rasterio

request = json.load(sys.stdin)
setting = request["setting"]
local = threading.local()
warnings.simplefilter("ignore")


def read(window):
    if not hasattr(local, "files"):
        local.files = [rasterio.open(path) for path in request["files"]]
    return [file.read(1, window=window) for file in local.files]


def moments(values):
    """Count, sum, sum of squares, least and greatest."""
    if values.size == 0:
        return 0, 0.0, 0.0, np.inf, -np.inf
    wide = values.astype(np.float64, copy=False)
    return values.size, wide.sum(), np.einsum("i,i", wide, wide), values.min(), values.max()


def ndvi(window):
    red, nir = read(window)
    valid = (red != 0) & (nir != 0)
    if not valid.all():
        red, nir = red[valid], nir[valid]
    red, nir = red.ravel().astype(setting["dtype"]), nir.ravel().astype(setting["dtype"])
    difference = nir - red
    nir += red
    difference /= nir
    return moments(difference)


def median_by_sort(window):
    # Less one, the nodata value 0 wraps round and sorts last.
    stack = np.stack(read(window), axis=setting["axis"])
    counts = np.count_nonzero(stack, axis=setting["axis"], keepdims=True)
    stack -= 1
    stack.sort(axis=setting["axis"])
    lower = np.take_along_axis(stack, np.maximum(counts - 1, 0) // 2, setting["axis"])
    upper = np.take_along_axis(stack, counts // 2, setting["axis"])
    return moments(((lower.astype(np.float32) + upper) / 2 + 1)[counts > 0])


def median_by_nanmedian(window):
    stack = np.stack(read(window)).astype(np.float32)
    stack[stack == 0] = np.nan
    medians = np.nanmedian(stack, axis=0)
    return moments(medians[~np.isnan(medians)])


start = time.perf_counter()
with rasterio.Env(GDAL_CACHEMAX=64), ThreadPoolExecutor(setting["threads"]) as pool:
    with rasterio.open(request["files"][0]) as first:
        windows = [window for _, window in first.block_windows(1)]
    parts = np.array(list(pool.map(globals()[setting["work"]], windows)), np.float64)
count, total, squares = parts[:, :3].sum(axis=0)
mean = total / count
answer = {
    "count": count, "mean": mean, "std": (squares / count - mean**2) ** 0.5,
    "min": parts[:, 3].min(), "max": parts[:, 4].max(),
}
seconds = time.perf_counter() - start
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps({"seconds": seconds, "megabytes": megabytes, "answer": answer}))
