"""Says what GDAL, GeoPandas and pyarrow read from our files, and writes theirs for us to read."""
import datetime, decimal, json, os, sqlite3, sys, warnings

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq
import pyogrio
import pyproj
import shapely

sys.dont_write_bytecode = True
from formats import geojson, plain

warnings.simplefilter("ignore")


def load(path, bbox=None):
    if path.endswith(".parquet"):
        return gpd.read_parquet(path, bbox=bbox)
    return gpd.read_feather(path) if path.endswith(".arrow") else pyogrio.read_dataframe(path, bbox=bbox)


def describe(path, bbox=None):
    frame = load(path, bbox and tuple(bbox))
    rows = [
        {name: geojson(value) if name == "geometry" else plain(value) for name, value in row.items()}
        for row in frame.astype(object).to_dict("records")
    ]
    return {"rows": rows, "epsg": frame.crs and frame.crs.to_epsg()}


def offset(path, crs, lonlat):
    """How far a point lies, in the CRS that the file states, from where `crs` puts it."""
    stated, meant = load(path).crs, pyproj.CRS(crs)
    places = [pyproj.Transformer.from_crs(4326, each, always_xy=True).transform(*lonlat) for each in (stated, meant)]
    return shapely.Point(places[0]).distance(shapely.Point(places[1]))


def check(path):
    """SQLite's own checks, before and after GDAL appends to the layer."""
    verdicts = []
    for _ in range(2):
        database = sqlite3.connect(path)
        (index,) = database.execute("SELECT 'rtree_' || table_name || '_geom' FROM gpkg_contents").fetchone()
        for query in ["PRAGMA integrity_check", f"SELECT rtreecheck('{index}')", f'SELECT count(*) FROM "{index}"']:
            verdicts.append(database.execute(query).fetchone()[0])
        database.close()
        pyogrio.write_dataframe(load(path).dropna(subset="geometry")[:1], path, append=True)
    return verdicts


def write(folder):
    count = 3000
    shapes = [shapely.MultiPolygon([shapely.box(i, 0, i + 0.5, 1), shapely.box(i, 2, i + 0.5, 3)]) for i in range(count)]
    columns = {
        "id": pd.array([None if i == 1 else i * 2**33 for i in range(count)], dtype="Int64"),
        "name": [None if i == 2 else f"é{i % 50}" for i in range(count)],
        "at": pd.date_range("1969-12-31", periods=count, freq="61min", tz="UTC"),
    }
    frame = gpd.GeoDataFrame(columns, geometry=shapes, crs=2263)
    path = lambda name: os.path.join(folder, name)
    for codec in ["zstd", "gzip", "brotli", "lz4"]:
        frame.to_parquet(path(f"{codec}.parquet"), compression=codec, write_covering_bbox=True, row_group_size=500)
    frame.to_parquet(path("native.parquet"), geometry_encoding="geoarrow", row_group_size=500, data_page_version="2.0")
    for codec in ["lz4", "zstd"]:
        frame.to_feather(path(f"{codec}.arrow"), compression=codec)
    for interleaved in [True, False]:
        table = pa.table(frame.to_arrow(geometry_encoding="geoarrow", interleaved=interleaved))
        feather.write_feather(table, path(f"native-{interleaved}.arrow"), chunksize=700)
    frame.to_file(path("gdal.gpkg"))
    frame.to_file(path("gdal.fgb"))
    frame.to_file(path("plain.fgb"), SPATIAL_INDEX="NO")
    types = pa.table({
        "small": pa.array([-1, None], pa.int8()),
        "unsigned": pa.array([2**32 - 1, None], pa.uint32()),
        "money": pa.array([decimal.Decimal("-12.34"), None], pa.decimal128(9, 2)),
        "wide": pa.array([decimal.Decimal(2**53 + 1), None], pa.decimal128(20, 0)),
        "day": pa.array([datetime.date(1815, 12, 10), None]),
        "nanos": pa.array([1_700_000_000_123_456_789, None], pa.timestamp("ns")),
        "kind": pa.array(["a", None]).dictionary_encode(),
        "list": pa.array([[1, None], None]),
        "record": pa.array([{"a": "x", "b": [1.5]}, None]),
        "map": pa.array([[("k", 1)], None], pa.map_(pa.string(), pa.int64())),
        "nothing": pa.nulls(2),
    })
    pq.write_table(types, path("types.parquet"))
    feather.write_feather(types, path("types.arrow"))
    for name, stated in [("absent", {}), ("null", {"crs": None})]:
        geo = {"version": "1.0.0", "primary_column": "g", "columns": {"g": {"encoding": "WKB", "geometry_types": [], **stated}}}
        table = pa.table({"g": [shapely.from_wkt("POINT ZM (1 2 3 4)").wkb]}).replace_schema_metadata({"geo": json.dumps(geo)})
        pq.write_table(table, path(f"crs-{name}.parquet"))
    return describe(path("zstd.parquet"))


print(json.dumps([globals()[name](*arguments) for name, *arguments in json.load(sys.stdin)]))
