"""PROJ's answers for a seeded sample of codes: points in each area of use, and other spellings."""
import json
import math
import random
import sys
import warnings

import pyproj
from pyproj.enums import PJType

warnings.simplefilter("ignore")
request = json.load(sys.stdin)
chance = random.Random(request["seed"])
kind = PJType.PROJECTED_CRS if request["kind"] == "projected" else PJType.GEOGRAPHIC_2D_CRS
infos = [info for name in ("EPSG", "ESRI") for info in pyproj.database.query_crs_info(name, kind, allow_deprecated=True)]
infos = [info for info in infos if info.area_of_use]
chance.shuffle(infos)
# One of each method, then whatever else the sample holds.
by_method = {info.projection_method_name: info for info in infos}
chosen = {info.code: info for info in [*by_method.values(), *infos[: request["count"]]]}


def points_in(area):
    width = area.east - area.west + (360 if area.east < area.west else 0)
    for _ in range(5):
        longitude = (area.west + width * chance.uniform(0.05, 0.95) + 180) % 360 - 180
        yield longitude, area.south + (area.north - area.south) * chance.uniform(0.05, 0.95)


def exact_pair(transformer, point):
    """A point and its image, unless PROJ has no answer there, or only a guess."""
    image = transformer.transform(*point)
    if not math.isfinite(sum(image)):
        return None
    used = transformer.get_last_used_operation() if "unavailable" in transformer.definition else transformer
    return None if "Ballpark" in used.description else [*point, *image]


def spellings(crs):
    for version in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"):
        try:
            yield version, crs.to_wkt(version)
        except pyproj.exceptions.CRSError:
            pass


answers = []
for info in chosen.values():
    crs = pyproj.CRS(f"{info.auth_name}:{info.code}")
    points = list(points_in(info.area_of_use))
    source = pyproj.CRS(4326)
    if crs.is_projected:
        source = crs.geodetic_crs
        meridian = math.degrees(source.prime_meridian.longitude * source.prime_meridian.unit_conversion_factor)
        unit = math.degrees(source.axis_info[0].unit_conversion_factor)
        points = [((x - meridian) / unit, y / unit) for x, y in points]
    try:
        transformer = pyproj.Transformer.from_crs(source, crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        continue
    pairs = [pair for point in points if (pair := exact_pair(transformer, point))]
    answers.append(
        {
            "id": f"{info.auth_name}:{info.code}",
            "method": info.projection_method_name,
            "source": source.to_json_dict(),
            "pairs": pairs,
            "spellings": dict(spellings(crs)),
        }
    )
json.dump(answers, sys.stdout)
