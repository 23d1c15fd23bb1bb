"""Times `gdal raster zonal-stats` over /vsicurl/, through the C API, with files side by side on threads."""
import csv
import ctypes
import json
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

STATS = ["count", "sum", "mean", "min", "max"]

request = json.load(sys.stdin)
setting = request["setting"]
os.environ.update(
    GDAL_NUM_THREADS=setting.get("threads", "ALL_CPUS"),
    GDAL_CACHEMAX="2048",
    GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR",
    GDAL_HTTP_MERGE_CONSECUTIVE_RANGES="YES",
    GDAL_INGESTED_BYTES_AT_OPEN="65536",
    CPL_VSIL_CURL_USE_HEAD="NO",
    CPL_VSIL_CURL_CHUNK_SIZE=str(setting.get("request", 16384)),
    CPL_VSIL_CURL_CACHE_SIZE=str(2**30),
    no_proxy="127.0.0.1",
)
library = ctypes.CDLL(os.path.join(sys.prefix, "lib", "libgdal.dylib" if sys.platform == "darwin" else "libgdal.so"))


def call(name, *arguments):
    function = getattr(library, name)
    function.restype = ctypes.c_void_p
    return ctypes.c_void_p(function(*arguments))


def run(url):
    group = call("GDALAlgorithmRegistryInstantiateAlg", call("GDALGetGlobalAlgorithmRegistry"), b"raster")
    algorithm = call("GDALAlgorithmInstantiateSubAlgorithm", group, b"zonal-stats")
    arguments = [f"/vsicurl/{url}", "result", "--of=MEM", f"--zones={request['zones']}", f"--strategy={setting['strategy']}"]
    arguments += [f"--chunk-size={setting['chunk']}"] if "chunk" in setting else []
    arguments += [f"--stat={name}" for name in STATS]
    call("GDALAlgorithmParseCommandLineArguments", algorithm, (ctypes.c_char_p * (len(arguments) + 1))(*map(str.encode, arguments), None))
    call("GDALAlgorithmRun", algorithm, None, None)
    return algorithm


def rows_of(algorithm):
    output = call("GDALAlgorithmArgGetAsDatasetValue", call("GDALAlgorithmGetArg", algorithm, b"output"))
    with tempfile.TemporaryDirectory() as folder:
        path, result = f"{folder}/result.csv", call("GDALArgDatasetValueGetDatasetRef", output)
        call("GDALClose", call("GDALCreateCopy", call("GDALGetDriverByName", b"CSV"), path.encode(), result, 0, None, None, None))
        with open(path) as file:
            return list(csv.DictReader(file))


call("GDALAllRegister")
start = time.perf_counter()
with ThreadPoolExecutor(len(request["rasters"])) as pool:
    algorithms = list(pool.map(run, request["rasters"]))
seconds = time.perf_counter() - start

rows = [row for zone in zip(*map(rows_of, algorithms)) for row in zone]
number = lambda text: None if text in ("", "nan") else float(text)
print(json.dumps({"seconds": seconds, "answer": {name: [number(row[name]) for row in rows] for name in STATS}}))
