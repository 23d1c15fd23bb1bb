"""The CRS of each file as GDAL reads it, with points in it and their longitudes and latitudes.

Given codes instead of a folder of files, it first has GDAL write each as user-defined GeoKeys.
"""
import json
import pathlib
import re
import struct
import sys
import warnings
import zipfile

import numpy as np
import pyogrio
import pyproj
import rasterio

warnings.simplefilter("ignore")
request = json.load(sys.stdin)
folder = pathlib.Path(request["folder"])


def geo_keys(path):
    data = path.read_bytes()
    order = "<" if data[:2] == b"II" else ">"
    read = lambda form, at: struct.unpack_from(order + form, data, at)
    big = read("H", 2)[0] == 43
    word, size = ("Q", 8) if big else ("I", 4)
    directory = read(word, size)[0]
    tags = {}
    for index in range(read("Q" if big else "H", directory)[0]):
        at = directory + (8 if big else 2) + index * (4 + 2 * size)
        tag, _, count = read("HH" + word, at)
        form = {34735: "H", 34736: "d", 34737: "s"}.get(tag)
        if form:
            inline = count * struct.calcsize(form) <= size
            tags[tag] = read(f"{count}{form}", at + 4 + size if inline else read(word, at + 4 + size)[0])
    entries = tags.get(34735, ())
    for at in range(4, len(entries) - 3, 4):
        key, place, count, value = entries[at : at + 4]
        if place == 34737:
            value = tags[place][0][value : value + count - 1].decode("latin1")
        elif place:
            value = tags[place][value : value + count] if count > 1 else tags[place][value]
        yield key, value


def pairs_in(wkt, bounds):
    west, south, east, north = bounds
    points = [(west + (east - west) * share, south + (north - south) * share) for share in (0.3, 0.5, 0.8)]
    transformer = pyproj.Transformer.from_crs(wkt, 4326, always_xy=True)
    return [[*point, *transformer.transform(*point)] for point in points]


def without_codes(crs, keep_datum):
    wkt = re.sub(r',AUTHORITY\["\w+","\d+"\]', "", rasterio.CRS.from_wkt(crs.to_wkt()).to_wkt())
    wkt = re.sub(r'^PROJCS\["[^"]*"', 'PROJCS["custom"', wkt)
    return wkt if keep_datum else re.sub(r'GEOGCS\["[^"]*",DATUM\["[^"]*"', 'GEOGCS["own",DATUM["own"', wkt)


for index, code in enumerate(request.get("write", [])):
    crs = pyproj.CRS(code)
    west, south, east, north = crs.area_of_use.bounds
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(0.6 * west + 0.4 * east, 0.4 * south + 0.6 * north)
    for name, wkt, flavor in [
        ("named", without_codes(crs, True), "STANDARD"),
        ("own", without_codes(crs, False), "STANDARD"),
        ("esri", crs.to_wkt(), "ESRI_PE"),
    ]:
        profile = dict(width=1, height=1, count=1, dtype="uint8", transform=rasterio.Affine(0.1, 0, x, 0, -0.1, y))
        path = folder / f"{code.replace(':', '-')}-{name}.tif"
        with rasterio.Env(GDAL_PAM_ENABLED="NO"), rasterio.open(path, "w", crs=wkt, geotiff_keys_flavor=flavor, **profile) as raster:
            raster.write(np.zeros((1, 1, 1), "uint8"))

answers = []
for path in sorted(folder.rglob("*")):
    answer = {"file": str(path.relative_to(folder))}
    if path.suffix in (".tif", ".tiff"):
        with rasterio.open(path) as raster:
            answer["keys"] = list(geo_keys(path))
            answer["pairs"] = pairs_in(raster.crs.to_wkt(version="WKT2_2019"), raster.bounds) if raster.crs else None
    elif path.suffix in (".shp", ".zip", ".gpkg", ".fgb"):
        source = str(path)
        if path.suffix == ".zip":
            archive = zipfile.ZipFile(path)
            member = next(name for name in archive.namelist() if name.endswith(".prj") and "MACOSX" not in name)
            answer["text"] = archive.read(member).decode()
            source = f"/vsizip/{path}/{member[:-4]}.shp"
        info = pyogrio.read_info(source, force_total_bounds=True)
        if path.suffix == ".shp":
            answer["text"] = path.with_suffix(".prj").read_text()
        answer.setdefault("text", pyproj.CRS(info["crs"]).to_wkt("WKT1_GDAL"))
        answer["pairs"] = pairs_in(info["crs"], info["total_bounds"])
    else:
        continue
    answers.append(answer)
json.dump(answers, sys.stdout)
