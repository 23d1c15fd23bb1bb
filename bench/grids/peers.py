"""GDAL's side of each job, with all its threads, and the comparison of two files."""
import json
import os
import subprocess
import sys
import time

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window

job = json.load(sys.stdin)


def ndvi(level):
    """By blocks into memory, which is quicker than a temporary file or a VRT."""
    with rasterio.Env(GDAL_NUM_THREADS="ALL_CPUS", GDAL_CACHEMAX=2048), rasterio.open(job["scene"]) as scene:
        shape = dict(width=scene.width, height=scene.height, crs=scene.crs, transform=scene.transform)
        with rasterio.open("", "w+", driver="MEM", count=1, dtype="float32", nodata=np.nan, **shape) as held:
            for row in range(0, scene.height, 512):
                window = Window(0, row, scene.width, min(512, scene.height - row))
                red, nir = scene.read(window=window, out_dtype="float32")
                with np.errstate(invalid="ignore"):
                    held.write((nir - red) / (nir + red), 1, window=window)
            options = dict(compress="DEFLATE", level=level, predictor="YES", resampling="AVERAGE")
            rasterio.shutil.copy(held, job["output"], driver="COG", num_threads="ALL_CPUS", **options)


def gdalwarp(*words):
    program = os.path.join(os.path.dirname(sys.executable), "gdalwarp")
    subprocess.run([program, *"-q -overwrite -t_srs EPSG:3857 -r bilinear".split(), *map(str, words)], check=True)


def reproject(level):
    options = f"TILED=YES BLOCKXSIZE=512 BLOCKYSIZE=512 COMPRESS=DEFLATE ZLEVEL={level} PREDICTOR=2 NUM_THREADS=ALL_CPUS"
    gdalwarp(
        *"-multi -wm 1024 -wo NUM_THREADS=ALL_CPUS -wo OPTIMIZE_SIZE=YES".split(),
        *"--config GDAL_CACHEMAX 2048 --config GDAL_NUM_THREADS ALL_CPUS".split(),
        *(word for option in options.split() for word in ("-co", option)),
        job["scene"],
        job["output"],
    )


def exactly_warped(ours, window):
    """The timed gdalwarp approximates its transform and picks a kernel size for each chunk. This one does neither."""
    path = ours.name + ".exact.tif"
    place = ["-te", *ours.window_bounds(window), "-ts", window.width, window.height]
    gdalwarp(*"-et 0 -wo XSCALE=1 -wo YSCALE=1".split(), *place, job["scene"], path)
    with rasterio.open(path) as file:
        values = file.read(masked=True)
    os.remove(path)
    return values


def compare(paths):
    """In squares at two corners and in the middle."""
    ours, theirs = (rasterio.open(path) for path in paths)
    assert ours.shape == theirs.shape and ours.crs == theirs.crs
    assert ours.transform.almost_equals(theirs.transform, 1e-3 * ours.res[0])
    windows = [Window(share * (ours.width - 700) // 2, share * (ours.height - 700) // 2, 700, 700) for share in range(3)]
    reference = (lambda w: theirs.read(window=w, masked=True)) if job["work"] == "ndvi" else (lambda w: exactly_warped(ours, w))
    a = np.ma.concatenate([ours.read(window=w, masked=True) for w in windows])
    b = np.ma.concatenate([reference(w) for w in windows])
    masks = np.ma.getmaskarray(a) != np.ma.getmaskarray(b)
    return dict(largest=float(np.abs(a.astype("f4") - b).max()), masks=float(masks.mean()))


if "compare" in job:
    print(json.dumps(compare(job["compare"])))
else:
    start = time.perf_counter()
    dict(ndvi=ndvi, reproject=reproject)[job["work"]](job["level"])
    print(json.dumps(dict(seconds=time.perf_counter() - start, answer=os.path.getsize(job["output"]))))
