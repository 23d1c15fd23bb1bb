"""Reads .npy files with NumPy and Parquet files with pyarrow, and gives their values."""
import json
import sys

import numpy as np
import pyarrow.parquet as pq


def read(path):
    if path.endswith(".npy"):
        return np.load(path, allow_pickle=False)
    table = pq.read_table(path, columns=["a", "b", "fold"])
    return np.stack([np.array(column.to_pylist(), "float64") for column in table.columns], 1)


def describe(array):
    values = [None if np.isnan(value) else float(value) for value in array.ravel()]
    return {"dtype": str(array.dtype), "shape": array.shape, "values": values}


print(json.dumps([describe(read(path)) for path in json.load(sys.stdin)]))
