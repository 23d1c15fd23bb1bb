"""Writes TIFFs with GDAL, and reports what GDAL reads from TIFFs. JSON in, JSON out."""

import json
import sys
import warnings

import numpy as np
import pyproj
import rasterio
from rasterio.windows import Window

WIDTH, HEIGHT = 45, 37
LARGEST_WHOLE_READ = 20_000_000
SIDE = 700


def sample_values(spec, random):
    shape = (spec["count"], HEIGHT, WIDTH)
    dtype = np.dtype(spec["dtype"])
    bits = spec["options"].get("nbits", 8 * dtype.itemsize)
    if spec.get("smooth"):
        band, row, column = np.indices(shape)
        values = 128 + 90 * np.sin(row / 5 + band) * np.cos(column / 7) + random.normal(0, 4, shape)
    elif dtype.kind == "f":
        values = random.normal(0, 1000, shape)
        values[random.random(shape) < 0.05] = np.nan
    else:
        least = -(2 ** min(bits - 1, 52)) if dtype.kind == "i" else 0
        values = random.integers(least, least + 2 ** min(bits, 53), shape)
    values = values.astype(dtype)
    values[:, :16, :20] = spec.get("nodata", 0)
    if spec["options"].get("alpha"):
        values[-1] = random.choice(spec.get("alphas", [0, 1, 255]), shape[1:])
    return values


def write(spec, random):
    profile = dict(
        driver="GTiff",
        width=WIDTH,
        height=HEIGHT,
        count=spec["count"],
        dtype=spec["dtype"],
        nodata=spec.get("nodata"),
        transform=rasterio.Affine(30, 0, 500000, 0, -30, 4100000),
        **spec["options"],
    )
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=spec.get("mask") != "external"):
        with rasterio.open(spec["path"], "w", **profile) as file:
            file.write(sample_values(spec, random))
            if spec.get("mask"):
                file.write_mask(random.random((HEIGHT, WIDTH)) < 0.7)
                file.build_overviews([2])


def windows_of(file):
    if file.width * file.height <= LARGEST_WHOLE_READ:
        return [Window(0, 0, file.width, file.height)]
    rows, columns = file.block_shapes[0]
    present = [
        index
        for index, _ in file.block_windows(1)
        if file.get_tag_item(f"BLOCK_OFFSET_{index[1]}_{index[0]}", "TIFF", bidx=1)
    ]
    middle = (file.height // rows // 2, file.width // columns // 2)
    corners = [(0, 0), middle, *present[:2], *present[-2:]]
    return [
        Window(max(column * columns - 200, 0), max(row * rows - 200, 0), SIDE, SIDE)
        for row, column in corners
    ]


def centre_of(file):
    """In the file's CRS and in WGS 84; None without a CRS."""
    if not file.crs:
        return None
    point = file.transform * (file.width / 2, file.height / 2)
    to_degrees = pyproj.Transformer.from_crs(file.crs.to_wkt(), 4326, always_xy=True)
    return dict(point=point, degrees=to_degrees.transform(*point))


def describe(path, dump):
    """Appends each band of each window to `dump` as doubles, with NaN for the missing."""
    with rasterio.open(path) as file:
        windows = windows_of(file)
        start = dump.tell()
        for window in windows:
            values = file.read(window=window).astype("float64")
            values[file.read_masks(window=window) == 0] = np.nan
            dump.write(values.tobytes())
        return dict(
            width=file.width,
            height=file.height,
            transform=file.transform.to_gdal(),
            centre=centre_of(file),
            scales=file.scales,
            offsets=file.offsets,
            compression=file.tags(ns="IMAGE_STRUCTURE").get("COMPRESSION", "NONE"),
            windows=[
                dict(column=w.col_off, row=w.row_off, width=w.width, height=w.height)
                for w in windows
            ],
            start=start,
        )


def main():
    warnings.simplefilter("ignore")
    request = json.load(sys.stdin)
    random = np.random.default_rng(1)
    for spec in request.get("write", []):
        write(spec, random)
    with open(request["dump"], "wb") as dump:
        json.dump([describe(path, dump) for path in request["read"]], sys.stdout)


main()
