"""Writes awkward vector files with GDAL, and says what GDAL reads from any file."""
import datetime, json, os, shutil, sqlite3, sys, warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

warnings.simplefilter("ignore")


def plain(value):
    if type(value) in (int, str, bool):
        return value
    if isinstance(value, (np.ndarray, list)):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return value
    if pd.isna(value):
        return None
    if isinstance(value, (datetime.datetime, datetime.date)):
        return {"time": pd.Timestamp(value).value // 10**6}
    return value.item() if isinstance(value, np.generic) else value


def geojson(shape):
    if shape is None:
        return None
    return {"type": shape.geom_type, "coordinates": []} if shape.is_empty else shape.__geo_interface__


def describe(path):
    frame = pyogrio.read_dataframe(path)
    names = [name for name in frame.columns if name != "geometry"]
    return {
        "names": names,
        "columns": [[plain(value) for value in frame[name]] for name in names],
        "geometries": [geojson(shape) for shape in frame.geometry],
        "epsg": frame.crs and frame.crs.to_epsg(100),
    }


def nested_squares(random):
    """Lakes with islands with ponds, the polygons in any order."""
    polygons = []
    for cell in range(random.integers(1, 40)):
        ring = lambda inset: shapely.box(cell * 20 + inset, inset, cell * 20 + 19 - inset, 19 - inset).exterior
        for depth in range(random.integers(1, 4)):
            polygons.append(shapely.Polygon(ring(3 * depth), [ring(3 * depth + 1)]))
    return shapely.MultiPolygon([polygons[i] for i in random.permutation(len(polygons))])


def write_awkward(folder):
    random = np.random.default_rng(1)
    written = []

    def write(name, shapes, crs=4326, columns=None, **options):
        shapes = [shapely.from_wkt(shape) if isinstance(shape, str) else shape for shape in shapes]
        frame = gpd.GeoDataFrame(columns or {"n": range(len(shapes))}, geometry=shapes, crs=crs)
        pyogrio.write_dataframe(frame, os.path.join(folder, name), promote_to_multi=False, **options)
        written.append(name)

    three = ["POINT (1 2)", None, "POINT (-179.5 89)"]
    values = {
        "text": ["Zürich €", None, 'a "b" \\ 東京'],
        "code": ["01001", "01003", "12086"],
        "whole": pd.array([1, None, -(2**53) + 1], dtype="Int64"),
        "real": [0.1, np.nan, -1234.5678],
        "flag": pd.array([True, None, False], dtype="boolean"),
    }
    times = {"at": pd.to_datetime(["2020-02-29T12:30:15.250Z", None, "1960-01-01T00:00:00.000Z"])}
    count = 40_000
    xy = random.uniform(-80, 80, (count, 2))
    for kind in ["shp", "gpkg", "geojson", "geojsonl", "geojsons", "shp.zip"]:
        sequence = kind in ["geojsonl", "geojsons"]
        crs = 4326 if sequence else 32633
        write(f"values.{kind}", three, columns=values if "shp" in kind else values | times)
        write(f"points-z.{kind}", ["POINT Z (1 2 3)", "POINT Z (4 5 -6.5)"], crs)
        write(f"multipoints.{kind}", ["MULTIPOINT Z (1 2 3, 4 5 6)", None, "MULTIPOINT Z (7 8 9)"], crs)
        write(f"lines.{kind}", ["LINESTRING Z (0 0 1, 1 1 2)", "MULTILINESTRING Z ((0 0 1, 1 1 2), (2 2 3, 3 4 5))"], crs)
        write(f"holes-z.{kind}", ["POLYGON Z ((0 0 1, 9 0 2, 9 9 3, 0 0 1), (5 1 4, 8 4 5, 8 1 6, 5 1 4))"], crs)
        if not sequence:
            write(f"nested.{kind}", [nested_squares(random) for _ in range(30)], crs)
    for kind in ["shp", "gpkg", "geojson"]:
        columns = {"name": [f"é{i}" * (i % 9 + 1) for i in range(count)], "v": random.normal(size=count)}
        write(f"many.{kind}", shapely.points(xy), columns=columns)
        write(f"large.{kind}", [shapely.Point(i, 0).buffer(1, quad_segs=int(2.7**i)) for i in range(11)])
    for kind in ["gpkg", "geojson"]:
        write(f"mixed.{kind}", ["POINT (1 2)", "POLYGON EMPTY", "GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1))"])
    for encoding, text in [("CP1252", "Zürich €"), ("GBK", "北京市"), ("CP932", "東京ソ"), ("CP1251", "Москва"), ("CP850", "Ærø")]:
        write(f"{encoding}.shp", three[:1], columns={"name": [text]}, encoding=encoding)
    write("no-crs.gpkg", three, None)
    write("no-crs.shp", three, None)
    write("empty.gpkg", [])

    # Edits that are still in the write-ahead log, copied while the database is open.
    write("edited.gpkg", shapely.points(xy[:3000]), SPATIAL_INDEX="NO")
    path = os.path.join(folder, "edited.gpkg")
    database = sqlite3.connect(path, isolation_level=None)
    database.executescript("""
        PRAGMA journal_mode = WAL;
        DELETE FROM edited WHERE n % 3 = 0;
        ALTER TABLE edited ADD COLUMN "a, ""b"" (c)" TEXT DEFAULT 'it''s';
        UPDATE edited SET "a, ""b"" (c)" = printf('%.*c', n * 5, 'x') WHERE n % 100 = 1;
        PRAGMA cache_size = 1;
        BEGIN;
        UPDATE edited SET n = -1;
    """)
    for suffix in ["", "-wal"]:
        shutil.copy(path + suffix, os.path.join(folder, "logged.gpkg" + suffix))
    database.close()
    return written + ["logged.gpkg"]


if __name__ == "__main__":
    request = json.load(sys.stdin)
    if "write" in request:
        json.dump(write_awkward(request["write"]), sys.stdout)
    else:
        print(json.dumps([describe(path) for path in request["read"]]))
