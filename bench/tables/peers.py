"""Generates the suite's files, and times pyogrio on them."""
import json, os, sys, time

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import shapely

random = np.random.default_rng(1)


def write_parcels(folder, count):
    """Hexagons with an id, a name, a land use and a value."""
    angles = np.radians([0, -60, -120, -180, -240, -300, 0])
    corners = 0.001 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    centres = random.uniform([-120, 30], [-75, 48], (count, 2))
    columns = {
        "id": np.arange(count),
        "name": [f"parcel {i}" for i in range(count)],
        "use": random.choice(["forest", "pasture", "crops", "urban"], count),
        "value": random.uniform(0, 1e6, count).round(2),
    }
    shapes = shapely.polygons((centres[:, None] + corners).round(7))
    frame = gpd.GeoDataFrame(columns, geometry=shapes, crs=4326)
    for name in ["parcels.shp", "parcels.geojson"]:
        pyogrio.write_dataframe(frame, os.path.join(folder, name), use_arrow=True)


def write_readings(folder, count):
    """3,000 stations by name, 100,000 cells by number, and two measures, one with gaps."""
    names = pa.array([f"station {i}" for i in range(3000)])
    table = pa.table({
        "station": names.take(random.integers(0, 3000, count)),
        "cell": random.integers(0, 100_000, count),
        "rain": random.gamma(1, 5, count),
        "wind": pa.array(random.integers(0, 120, count), mask=random.random(count) < 0.02),
    })
    pq.write_table(table, os.path.join(folder, "readings.parquet"), row_group_size=122_880)


def read(path, arrow):
    start = time.perf_counter()
    frame = pyogrio.read_dataframe(path, use_arrow=arrow)
    seconds = time.perf_counter() - start
    answer = [len(frame), frame["value"].sum(), frame["name"].nunique()]
    corners = shapely.get_coordinates(frame.geometry[-1000:])
    return {"seconds": seconds, "answer": [float(n) for n in [*answer, corners.sum()]]}


request = json.load(sys.stdin)
print(json.dumps(globals()[request.pop("do")](**request)))
