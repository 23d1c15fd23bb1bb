"""Runs GDAL's side of each case, and says how the file that we wrote differs from GDAL's."""
import json
import os
import struct
import subprocess
import sys

import numpy as np
import pyproj
import rasterio
import rasterio.features
import rasterio.warp
import shapely


def run(program, *words):
    subprocess.run([os.path.join(os.path.dirname(sys.executable), program), *map(str, words), "-q"], check=True)


def values_of(file):
    values = np.ma.masked_invalid(file.read(masked=True).astype("f8"))
    return values * np.array(file.scales)[:, None, None] + np.array(file.offsets)[:, None, None]


def same_place(a, b):
    """Whether the corners of the two grids are the same points of the Earth."""
    corners = [(0, 0), (a.width / 2, a.height / 2), (a.width, a.height)]
    points = np.array([a.transform * corner for corner in corners])
    if a.crs and b.crs and a.crs != b.crs:
        points = np.array(pyproj.Transformer.from_crs(a.crs, b.crs, always_xy=True).transform(*points.T)).T
    places = np.array([~b.transform * point for point in points if np.isfinite(point).all()])
    wanted = [corner for corner, point in zip(corners, points) if np.isfinite(point).all()]
    return bool(a.crs) == bool(b.crs) and a.shape == b.shape and np.allclose(places, wanted, rtol=0, atol=0.02)


def difference(ours, theirs):
    with rasterio.open(ours) as a, rasterio.open(theirs) as b:
        x, y = values_of(a), values_of(b)
        gaps = np.abs(x - y).compressed()
        return dict(
            samePlace=bool(same_place(a, b)),
            sameType=a.dtypes == b.dtypes,
            compared=len(gaps),
            masks=float((np.ma.getmaskarray(x) != np.ma.getmaskarray(y)).mean()),
            largest=float(gaps.max(initial=0)),
            # All but one pixel in a thousand differ by no more than this.
            usual=float(np.quantile(gaps, 0.999)) if len(gaps) else 0,
        )


def is_cog(path):
    """GDAL's own word, and the rules of its validator: order of directories and tiles, and framing."""
    with rasterio.open(path) as file:
        layout = file.tags(ns="IMAGE_STRUCTURE").get("LAYOUT")
        levels = [None, *range(len(file.overviews(1)))]
        tile = file.block_shapes[0][0]
        tag = lambda name, level: int(file.get_tag_item(name, "TIFF", bidx=1, ovr=level))
        directories = [tag("IFD_OFFSET", level) for level in levels]
        blocks = []
        for level in reversed(levels):
            with rasterio.open(path, **({} if level is None else dict(overview_level=level))) as image:
                places = [f"{x}_{y}" for y in range(-(-image.height // tile)) for x in range(-(-image.width // tile))]
                image.read()
            blocks += [(tag(f"BLOCK_OFFSET_{at}", level), tag(f"BLOCK_SIZE_{at}", level)) for at in places]
            smallest = len(places) if level == levels[-1] else smallest
    data = open(path, "rb").read()
    framed = all(
        data[at - 4 : at] == struct.pack("<I", size) and data[at + size - 4 : at + size] == data[at + size : at + size + 4]
        for at, size in blocks
    )
    order = directories + [at for at, _ in blocks]
    return layout == "COG" and order == sorted(order) and framed and smallest == 1


def written(ours, source):
    return dict(difference(ours, source), isCog=is_cog(ours))


def overview(ours, method):
    """Against the first overview that GDAL makes of the same pixels."""
    with rasterio.open(ours, overview_level=0) as file:
        size = file.width, file.height
    run("gdal_translate", "-ovr", 0, ours, ours + ".ours.tif")
    run("gdal_translate", "-ovr", "NONE", "-r", method, "-outsize", *size, ours, ours + ".gdal.tif")
    return difference(ours + ".ours.tif", ours + ".gdal.tif")


def warp(ours, source, words):
    # Given a pixel size, gdalwarp trims blank edges. It gets our extent then.
    if words[-1] == "-te":
        with rasterio.open(ours) as file:
            words = [*words, *file.bounds]
    run("gdalwarp", "-et", 0, "-ot", "Float64", "-dstnodata", "nan", *words, source, ours + ".gdal.tif")
    return difference(ours, ours + ".gdal.tif")


def dem(ours, source, words):
    run("gdaldem", *words, source, ours + ".gdal.tif")
    return difference(ours, ours + ".gdal.tif")


def focal(ours, source, stat, size):
    with rasterio.open(source) as file, rasterio.open(ours) as found:
        values = values_of(file)[0].filled(np.nan)
        with rasterio.open(ours + ".numpy.tif", "w", **dict(found.meta, dtype="float64", nodata=np.nan)) as out:
            padded = np.pad(values, size // 2, constant_values=np.nan)
            windows = np.lib.stride_tricks.sliding_window_view(padded, (size, size))
            out.write(getattr(np, "nan" + stat)(windows, axis=(2, 3)), 1)
    return difference(ours, ours + ".numpy.tif")


def burn(ours, shapes, column, touched):
    with rasterio.open(ours) as found:
        meta = dict(found.meta, dtype="float64", nodata=np.nan)
    with rasterio.open(ours + ".gdal.tif", "w", **meta) as out:
        out.write(np.full((1, out.height, out.width), np.nan))
    run("gdal_rasterize", "-a", column, *(["-at"] if touched else []), shapes, ours + ".gdal.tif")
    return difference(ours, ours + ".gdal.tif")


def regions(ours, source):
    def described(pairs):
        values, polygons = zip(*((value, shapely.geometry.shape(shape)) for shape, value in pairs))
        rings = shapely.get_num_interior_rings(polygons)
        return polygons, sorted(zip(values, *shapely.bounds(polygons).round(3).T, shapely.area(polygons).round(0), rings))

    with rasterio.open(source) as file:
        _, theirs = described(rasterio.features.shapes(file.read(1), file.read_masks(1), transform=file.transform))
    polygons, own = described(json.load(open(ours)))
    return dict(count=len(own), valid=bool(shapely.is_valid(polygons).all()), same=own == theirs)


def crs(ours, definition):
    """The metres between where GDAL puts a point by the file's CRS, and by its definition."""
    with rasterio.open(ours) as file:
        x, y = file.transform * (0, 0)
        try:
            a, b = (np.ravel(rasterio.warp.transform(each, "EPSG:4326", [x], [y])) for each in (file.crs, definition))
        except Exception as error:
            return f"{error}: {file.crs}"
    return pyproj.Geod(ellps="WGS84").inv(*a, *b)[2]


print(json.dumps([globals()[name](*arguments) for name, *arguments in json.load(sys.stdin)]))
