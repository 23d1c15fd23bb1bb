"""Times one peer, from opening the files to having the results. The answer is a list for each statistic."""
import csv
import ctypes
import itertools
import json
import os
import sys
import tempfile
import time

request = json.load(sys.stdin)
stats, rule, setting = request["stats"], request.get("rule", "center"), request.get("setting", {})
os.environ.update(GDAL_NUM_THREADS=setting.get("threads", "ALL_CPUS"), GDAL_CACHEMAX="2048")


def histogram(values, shares, count):
    return {str(int(value)): round(share * count) for value, share in zip(values, shares)}


def gdal():
    """`gdal raster zonal-stats` through the C API, so that starting the program is not counted."""
    library = ctypes.CDLL(os.path.join(sys.prefix, "lib", "libgdal.dylib" if sys.platform == "darwin" else "libgdal.so"))

    def call(name, *arguments):
        function = getattr(library, name)
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))

    def strings(items):
        return (ctypes.c_char_p * (len(items) + 1))(*[item.encode() for item in items], None)

    call("GDALAllRegister")
    group = call("GDALAlgorithmRegistryInstantiateAlg", call("GDALGetGlobalAlgorithmRegistry"), b"raster")
    algorithm = call("GDALAlgorithmInstantiateSubAlgorithm", group, b"zonal-stats")
    names = ["count", "unique", "frac"] if stats == ["histogram"] else stats
    arguments = [request["raster"], "result", "--of=MEM", f"--zones={request['zones']}", "--include-field=id"]
    arguments += [f"--strategy={setting['strategy']}", f"--pixels={'fractional' if rule == 'fraction' else 'default'}"]
    arguments += [f"--chunk-size={setting['chunk']}"] if "chunk" in setting else []
    arguments += [f"--stat={name}" for name in names]

    start = time.perf_counter()
    call("GDALAlgorithmParseCommandLineArguments", algorithm, strings(arguments))
    call("GDALAlgorithmRun", algorithm, None, None)
    seconds = time.perf_counter() - start

    output = call("GDALAlgorithmArgGetAsDatasetValue", call("GDALAlgorithmGetArg", algorithm, b"output"))
    with tempfile.TemporaryDirectory() as folder:
        path, result = f"{folder}/result.csv", call("GDALArgDatasetValueGetDatasetRef", output)
        call("GDALClose", call("GDALCreateCopy", call("GDALGetDriverByName", b"CSV"), path.encode(), result, 0, None, None, None))
        with open(path) as file:
            rows = list(csv.DictReader(file))
    if stats == ["histogram"]:
        lists = lambda row, name: json.loads(row[name] or "[]")
        return seconds, {"histogram": [histogram(lists(row, "unique"), lists(row, "frac"), float(row["count"])) for row in rows]}
    return seconds, {name: [float(row[name] or "nan") for row in rows] for name in stats}


def exactextract():
    """It has no vector reader here, so it gets the features already parsed."""
    import rasterio
    from exactextract import exact_extract

    with open(request["features"]) as file:
        features = [feature | {"properties": {}} for feature in json.load(file)["features"]]
    names = ["count", "unique", "frac"] if stats == ["histogram"] else stats
    start = time.perf_counter()
    with rasterio.open(request["raster"]) as raster:
        rows = [row["properties"] for row in exact_extract(raster, features, names, strategy=setting["strategy"])]
    seconds = time.perf_counter() - start
    if stats == ["histogram"]:
        weights = lambda row: {str(value): share * row["count"] for value, share in zip(row["unique"], row["frac"].tolist())}
        return seconds, {"histogram": [weights(row) for row in rows]}
    return seconds, {name: [row[name] for row in rows] for name in stats}


def rasterstats():
    from rasterstats import gen_zonal_stats

    names = [name.replace("p90", "percentile_90") for name in stats]
    start = time.perf_counter()
    if setting["whole"]:
        import rasterio

        with rasterio.open(request["raster"]) as raster:
            source = dict(raster=raster.read(1), affine=raster.transform, nodata=raster.nodata)
    else:
        source = dict(raster=request["raster"])
    results = gen_zonal_stats(request["zones"], stats=names, **source)
    rows = [next(results)]
    reading = time.perf_counter() - start
    # It takes one feature at a time, and they are in random order, so a sample tells the whole time.
    sample, total = request.get("sample", (None, None))
    rows += itertools.islice(results, sample and sample - 1)
    looping = (time.perf_counter() - start - reading) * (total / sample if sample else 1)
    return reading + looping, {stat: [row[name] for row in rows] for stat, name in zip(stats, names)}


def rasterio_points():
    """The quickest way in Python: the whole band in memory, indexed by NumPy."""
    import numpy as np
    import pyogrio
    import rasterio
    import shapely

    start = time.perf_counter()
    xy = shapely.get_coordinates(shapely.from_wkb(pyogrio.raw.read(request["zones"])[2]))
    with rasterio.open(request["raster"]) as raster:
        columns, rows = ~raster.transform * (xy[:, 0], xy[:, 1])
        values = raster.read(1)[np.floor(rows).astype(int), np.floor(columns).astype(int)]
    return time.perf_counter() - start, {"b1": values.tolist()}


seconds, answer = globals()[request["peer"]]()
finite = lambda value: None if value != value else value
print(json.dumps({"seconds": seconds, "answer": {name: list(map(finite, values)) for name, values in answer.items()}}))
