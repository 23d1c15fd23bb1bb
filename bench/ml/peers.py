"""Makes the data of the suite, and turns Parquet into a matrix with pyarrow and NumPy."""
import json
import sys
import time

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq


def write_table(folder):
    random = np.random.default_rng(1)
    columns = {f"f{i}": random.integers(0, 10_000, 10_000_000).astype("float64") for i in range(8)}
    pq.write_table(pa.table(columns), f"{folder}/table.parquet", row_group_size=2**17)


def write_join(folder, height):
    import rasterio

    grid = {"width": 10_000, "height": height, "transform": rasterio.Affine(0.001, 0, 0, 0, -0.001, 0)}
    with rasterio.open(
        f"{folder}/raster.tif", "w", count=1, dtype="int16", crs="EPSG:4326", tiled=True, **grid
    ) as raster:
        raster.write(np.random.default_rng(2).integers(0, 3000, (height, 10_000), dtype="int16"), 1)
    features = []
    for i in range(height // 50):
        x, y = i % 20 / 2, -(i // 20)
        ring = [[x, y], [x, y - 1], [x + 0.5, y - 1], [x + 0.5, y], [x, y]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"name": f"zone {i}"}, "geometry": geometry})
    with open(f"{folder}/zones.geojson", "w") as file:
        json.dump({"type": "FeatureCollection", "features": features}, file)


def matrix(folder):
    start = time.perf_counter()
    file = pq.ParquetFile(f"{folder}/table.parquet")
    data = np.empty((file.metadata.num_rows, 8), "float32")
    at = 0
    for batch in file.iter_batches():
        for i, column in enumerate(batch.columns):
            data[at : at + len(batch), i] = column.to_numpy()
        at += len(batch)
    seconds = time.perf_counter() - start
    flat = data.ravel()
    total = sum((i + 1) * flat[i::7].sum(dtype="float64") for i in range(7))
    return {"seconds": seconds, "answer": [total]}


request = json.load(sys.stdin)
print(json.dumps(globals()[request.pop("do")](**request)))
