"""Writes the layers of the geometry benchmarks, as GeoParquet."""
import json
import sys

import geopandas
import numpy
import shapely

ORIGIN = numpy.array([400_000.0, 4_400_000.0])


def write(folder, name, geometries, crs):
    frame = geopandas.GeoDataFrame({"id": numpy.arange(len(geometries))}, geometry=geometries, crs=crs)
    frame.to_parquet(f"{folder}/{name}.parquet", row_group_size=65_536)


def rings(random, centres, radii, count):
    angles = numpy.linspace(0, 2 * numpy.pi, count, endpoint=False)
    phases = random.uniform(0, 7, (2, len(centres), 1))
    waves = 1 + 0.25 * numpy.sin(3 * angles + phases[0]) + 0.1 * numpy.sin(11 * angles + phases[1])
    reach = (radii[:, None] * waves)[..., None]
    return centres[:, None] + reach * numpy.stack([numpy.cos(angles), numpy.sin(angles)], -1)


def landscape(folder, scale):
    """Buildings and roads, two thirds of them in towns, and wetlands. The density is the same at any scale."""
    random = numpy.random.default_rng(1)
    side = 150_000 * scale**0.5
    towns = random.uniform(0, side, (round(150 * scale), 2))
    spreads = random.uniform(400, 2500, (len(towns), 1))

    def places(count):
        town = random.integers(len(towns), size=count)
        urban = towns[town] + random.normal(size=(count, 2)) * spreads[town]
        return ORIGIN + numpy.where(random.random((count, 1)) < 2 / 3, urban, random.uniform(0, side, (count, 2)))

    count = round(150_000 * scale)
    headings = random.uniform(0, 7, (count, 1)) + random.normal(0, 0.3, (count, 6)).cumsum(1)
    steps = random.uniform(30, 150, (count, 6, 1)) * numpy.stack([numpy.cos(headings), numpy.sin(headings)], -1)
    wetlands = round(5000 * scale)
    centres = ORIGIN + random.uniform(0, side, (wetlands, 2))
    layers = {
        "roads": shapely.linestrings(places(count)[:, None] + steps.cumsum(1)),
        "buildings": shapely.points(places(round(250_000 * scale))),
        "wetlands": shapely.polygons(rings(random, centres, random.uniform(100, 700, wetlands), 60)),
        "area": shapely.polygons(rings(random, ORIGIN[None] + side / 2, numpy.array([0.6 * side]), 2000)),
    }
    for name, geometries in layers.items():
        write(folder, name, geometries, 32613)


def points_in_counties(folder, counties, count):
    polygons = shapely.from_geojson([json.dumps(county) for county in counties])
    west, south, east, north = shapely.total_bounds(polygons)
    spots = numpy.random.default_rng(2).uniform([west, south], [east, north], (count, 2))
    write(folder, "counties", polygons, 4326)
    write(folder, "points", shapely.points(spots), 4326)


request = json.load(sys.stdin)
(points_in_counties if "counties" in request else landscape)(**request)
print("null")
