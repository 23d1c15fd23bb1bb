"""Answers about joins, buffers, site selection and interpolation, from GeoPandas, Shapely and pyproj."""
import json
import sys

import geopandas
import numpy
import pyproj
import shapely


def pairs_of(joined):
    return sorted(zip(joined.index.tolist(), joined.index_right.tolist()))


def join(left, right, **options):
    return pairs_of(left.sjoin(right, **options))


def nearest(left, right):
    return pairs_of(left.sjoin_nearest(right))


def buffer(left, right, distance):
    return left.buffer(distance, 16).area.tolist()


def constrain(left, right, near, far):
    def cover(layer, distance):
        return shapely.union_all(layer.buffer(distance, 8).values)

    area = left.make_valid().union_all()
    return ((area & cover(right.boundary, near)) - cover(right.centroid, far)).area


def interpolate(left, right, column):
    sources = right.assign(density=right[column].astype(float) / right.area)
    pieces = left.reset_index()[["index", "geometry"]].overlay(sources[["density", "geometry"]], keep_geom_type=True)
    return (pieces.density * pieces.area).groupby(pieces["index"]).sum().tolist()


def geodesics(centre, vertices):
    x, y = numpy.array(vertices).T
    return pyproj.Geod(ellps="WGS84").inv(0 * x + centre[0], 0 * y + centre[1], x, y)[2].tolist()


def answer(verb, left=None, right=None, **options):
    layers = [geopandas.read_file(path) for path in (left, right) if path]
    return globals()[verb](*layers, **options)


print(json.dumps([answer(**job) for job in json.load(sys.stdin)]))
