"""What rasterio and NumPy make of the raster verbs' inputs. Each case gives lists of numbers."""
import glob
import json
import sys
import warnings

import geopandas
import numpy as np
import pandas
import rasterio
from rasterio.features import geometry_mask
from rasterio.merge import merge
from rasterio.warp import Resampling, reproject

warnings.simplefilter("ignore")


def values(path, band=1):
    with rasterio.open(path) as file:
        stored = file.read(band, masked=True).astype(np.float64).filled(np.nan)
        return stored * file.scales[band - 1] + file.offsets[band - 1]


def on_grid(path, like):
    with rasterio.open(path) as file, rasterio.open(like) as model:
        target = np.full(model.shape, np.nan)
        reproject(
            values(path), target, src_transform=file.transform, src_crs=file.crs, src_nodata=np.nan,
            dst_transform=model.transform, dst_crs=model.crs, dst_nodata=np.nan,
            resampling=Resampling.nearest, tolerance=0,
        )
        return target


def by_zone(zones, raster, pixels, statistic):
    with rasterio.open(raster) as file:
        masks = [geometry_mask([shape], file.shape, file.transform, invert=True) for shape in geopandas.read_parquet(zones).geometry]
    return [statistic(pixels[mask]) for mask in masks]


def percentile(stack, percent):
    """nanpercentile goes pixel by pixel, which is slow. This takes those of one count together."""
    counts, ordered = np.sum(~np.isnan(stack), axis=0), np.sort(stack, axis=0)
    result = np.full(counts.shape, np.nan)
    for count in np.unique(counts[counts > 0]):
        result[counts == count] = np.percentile(ordered[:count, counts == count], percent, axis=0)
    return result


def landsat(red, nir, qa, pan, lonlat):
    ndvi = (values(nir) - values(red)) / (values(nir) + values(red))
    ndvi[np.nan_to_num(values(qa)).astype(int) >> 4 & 1 == 1] = np.nan
    return {
        "ndvi": ndvi,
        "classes": np.where(np.isnan(ndvi), np.nan, np.digitize(ndvi, [0.2, 0.4])),
        "sharpened": values(pan) - on_grid(red, pan),
        "lonlat": on_grid(lonlat, red),
    }


def naip(path):
    ndvi = (values(path, 4) - values(path, 1)) / (values(path, 4) + values(path, 1))
    valid = ndvi[~np.isnan(ndvi)]
    return {"stats": [valid.size, valid.mean(), valid.std(), np.median(valid), np.percentile(valid, 2.5)]}


def modis(paths):
    stack = np.stack([values(path) for path in paths])
    return {
        "median": np.nanmedian(stack, axis=0),
        "p90": percentile(stack, 90),
        "mean": np.nanmean(stack, axis=0),
        "std": np.nanstd(stack, axis=0),
        "max": np.nanmax(stack, axis=0),
        "byDate": np.nanmean(stack, axis=(1, 2)),
    }


def mosaic(paths):
    return {"mosaic": merge(paths, masked=True)[0].astype(np.float64).filled(np.nan)}


def wildfire(folder):
    layers = {name: values(f"{folder}/{name}.tif") for name in ["fuel", "dryness", "wind"]}
    layers["risk"] = layers["fuel"] / 100 * layers["dryness"] / 100 * np.sqrt(layers["wind"])
    statistics = {"mean": np.nanmean, "median": np.nanmedian, "std": np.nanstd}
    return {
        f"{layer}_{name}": by_zone(f"{folder}/districts.parquet", f"{folder}/fuel.tif", pixels, statistic)
        for layer, pixels in layers.items()
        for name, statistic in statistics.items()
    }


def crops(folder):
    paths = sorted(glob.glob(f"{folder}/ndvi_2024-0[5-8]-*.tif"))
    stack = np.stack([values(path) for path in paths]) * 0.0001
    peak = percentile(stack, 90)
    return {"peakNdvi": by_zone(f"{folder}/farms.parquet", paths[0], peak, np.nanmean)}


def monthly(folder):
    catalog = pandas.read_csv(f"{folder}/catalog.csv", parse_dates=["date"]).query("cloudCover < 30")
    months = []
    for _, scenes in catalog.groupby(catalog.date.dt.month):
        red, nir, qa = (np.stack([values(path) for path in scenes[band]]) for band in ["red", "nir", "qa"])
        months.append(((nir - red) / (nir + red))[qa.astype(int) & 8 == 0])
    statistics = {"count": np.size, "mean": np.mean, "median": np.median, "std": np.std}
    return {name: [statistic(month) for month in months] for name, statistic in statistics.items()}


def as_list(array):
    return [None if np.isnan(value) else value for value in np.asarray(array, np.float64).ravel().tolist()]


answers = {case: globals()[case](**arguments) for case, arguments in json.load(sys.stdin).items()}
print(json.dumps({case: {name: as_list(array) for name, array in answer.items()} for case, answer in answers.items()}))
