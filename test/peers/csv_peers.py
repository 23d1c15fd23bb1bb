"""Answers about CSV files and well-known text, from pandas, GDAL and Shapely."""
import json
import sys

import geopandas
import pandas
import shapely


def rows_of(frame):
    return [[None if pandas.isna(cell) else cell for cell in row] for row in frame.astype(object).values]


def read_with_pandas(path, options, dates):
    frame = pandas.read_csv(path, float_precision="round_trip", **options)
    for name in dates:
        times = pandas.to_datetime(frame[name], utc=True, format="ISO8601")
        frame[name] = (times - pandas.Timestamp(0, tz="UTC")) // pandas.Timedelta(milliseconds=1)
    return {"names": [str(name) for name in frame.columns], "rows": rows_of(frame)}


def read_with_gdal(path):
    frame = geopandas.read_file(path, AUTODETECT_TYPE="YES", QUOTED_FIELDS_AS_STRING="YES",
                                EMPTY_STRING_AS_NULL="YES", GEOM_POSSIBLE_NAMES="geometry",
                                KEEP_GEOM_COLUMNS="NO")
    return rows_of(frame.to_wkt(rounding_precision=-1))


def write_with_gdal(source, path):
    frame = geopandas.read_file(source)
    frame.to_file(path, GEOMETRY="AS_WKT")
    return rows_of(frame.drop(columns="geometry"))


def wkt_of(source):
    return list(shapely.to_wkt(geopandas.read_file(source).geometry.values, rounding_precision=-1))


def describe(texts):
    shapes = shapely.from_wkt(texts)
    return [[shape.geom_type, shapely.get_coordinates(shape).ravel().tolist(), shape.wkb_hex]
            for shape in shapes]


json.dump([globals()[name](*args) for name, *args in json.load(sys.stdin)], sys.stdout)
