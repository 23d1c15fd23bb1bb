"""Prints, as JSON, what scripts/crs-table.ts needs of PROJ's database."""
import json
import math
import os
import sqlite3
import sys
import warnings

import numpy as np
import pyproj
from pyproj.crs import CoordinateOperation
from pyproj.transformer import TransformerGroup

warnings.simplefilter("ignore")
db = sqlite3.connect(os.path.join(os.environ["PROJ_DATA"], "proj.db"))
OURS = "auth_name in ('EPSG', 'ESRI')"
ARC_SECOND = math.radians(1 / 3600)
NEUTRAL_STEPS = {"pipeline", "noop", "axisswap", "unitconvert", "push", "pop", "cart", "longlat"}


def helmert_of(pipeline):
    """The steps as one position-vector shift, or None if a step is of another kind."""
    total = np.zeros(7)
    for text in pipeline.replace("+", " ").split("step"):
        step = dict((word.split("=") + [""])[:2] for word in text.split())
        if step.get("proj") in NEUTRAL_STEPS:
            continue
        if step.get("proj") not in ("helmert", "molobadekas"):
            return None
        shift = np.array([float(step.get(key, 0)) for key in "x y z rx ry rz s".split()])
        if step.get("convention") == "coordinate_frame":
            shift[3:6] *= -1
        pivot = np.array([float(step.get(key, 0)) for key in ("px", "py", "pz")])
        shift[:3] -= np.cross(shift[3:6] * ARC_SECOND, pivot) + shift[6] * 1e-6 * pivot
        total += -shift if "inv" in step else shift
    return [round(value, 6) + 0 for value in total]


def operation_at_centre(crs):
    """Without its grids, PROJ may go through a third datum by a way that no group lists."""
    west, south, east, north = crs.area_of_use.bounds
    transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    transformer.transform((west + east) / 2, (south + north) / 2)
    return transformer.get_last_used_operation() if "unavailable" in transformer.definition else transformer


def shifts_of(crs):
    """The shifts to WGS 84 in PROJ's order, and the accuracy of the best that is no Helmert."""
    group = TransformerGroup(crs, 4326)
    shifts, others = [], [operation.accuracy for operation in group.unavailable_operations]
    # Most grids lead to a national datum, and so are on no path to WGS 84.
    query = """select coalesce(accuracy, -1) from grid_transformation where not deprecated
        and source_crs_auth_name=? and source_crs_code=? and method_name in ('NTv2', 'NADCON')"""
    others += [accuracy for (accuracy,) in db.execute(query, crs.to_authority() or ("", ""))]
    operations = list(group.transformers)
    if group.unavailable_operations:
        operations.append(operation_at_centre(crs))
    for operation in operations:
        if "Ballpark" in operation.description:
            continue
        helmert = helmert_of(operation.definition)
        if helmert is None:
            others.append(operation.accuracy)
        elif operation.area_of_use:
            area = operation.area_of_use.bounds
            offshore = "- offshore" in operation.area_of_use.name
            shifts.append({"area": area, "accuracy": operation.accuracy, "helmert": helmert, "offshore": offshore})
    return shifts, min((999 if accuracy < 0 else accuracy for accuracy in others), default=None)


def aliases(table, authority, code):
    query = "select alt_name from alias_name where table_name=? and auth_name=? and code=?"
    return [name for (name,) in db.execute(query + " and source like 'ESRI%'", (table, authority, code))]


def datum_of(table, authority, code):
    """Follows a compound CRS to its horizontal part, that to its base, and the base to its datum."""
    link = {"compound_crs": "horiz_crs", "projected_crs": "geodetic_crs", "geodetic_crs": "datum"}[table]
    query = f"select {link}_auth_name, {link}_code from {table} where auth_name=? and code=?"
    target = db.execute(query, (authority, code)).fetchone()
    if link == "datum":
        return f"{target[0]}:{target[1]}"
    found = db.execute("select table_name, type from crs_view where auth_name=? and code=?", target).fetchone()
    return datum_of(found[0], *target) if found and found[1].startswith(("geographic", "projected")) else None


systems, datums = [], {}
for authority, code, table, deprecated in db.execute(
    f"""select auth_name, code, table_name, deprecated from crs_view where {OURS}
    and type in ('geographic 2D', 'geographic 3D', 'projected', 'compound')
    order by deprecated, auth_name, type in ('geographic 3D', 'compound'), type = 'projected', cast(code as integer)"""
).fetchall():
    crs = pyproj.CRS(f"{authority}:{code}")
    key = datum_of(table, authority, code)
    if key is None:
        continue
    esri_names = aliases(table, authority, code)
    systems.append({"id": f"{authority}:{code}", "json": crs.to_json_dict(), "datum": key, "aliases": esri_names})
    if key not in datums:
        base = (crs.sub_crs_list[0] if crs.is_compound else crs).geodetic_crs
        shifts, grid_accuracy = ([], None) if key == "EPSG:6326" else shifts_of(base)
        datums[key] = {
            "id": key,
            "name": base.name,
            "semiMajor": base.ellipsoid.semi_major_metre,
            "inverseFlattening": base.ellipsoid.inverse_flattening,
            "meridian": math.degrees(base.prime_meridian.longitude * base.prime_meridian.unit_conversion_factor),
            "shifts": shifts,
            "gridAccuracy": grid_accuracy,
            "names": [base.datum.name, base.name, *aliases("geodetic_datum", *key.split(":"))],
        }
    if table == "geodetic_crs":
        datums[key]["names"] += [crs.name, *esri_names]


def epsg_codes(table):
    return [code for (code,) in db.execute(f"select code from {table} where auth_name='EPSG'")]


parts = {}
for code, factor in db.execute(
    "select code, conv_factor from unit_of_measure where auth_name='EPSG' and type in ('length', 'angle') and conv_factor"
):
    parts[f"unit:{code}"] = [factor]
for name, unit in pyproj.database.get_units_map(category="linear").items():
    if unit.proj_short_name:
        parts[f"unit:{unit.proj_short_name}"] = [unit.conv_factor]
for code in epsg_codes("ellipsoid"):
    ellipsoid = pyproj.crs.Ellipsoid.from_epsg(code)
    parts[f"ellipsoid:{code}"] = [ellipsoid.semi_major_metre, ellipsoid.inverse_flattening]
for name, axes in pyproj.get_ellps_map().items():
    flattening = 1 / axes["rf"] if "rf" in axes else 1 - axes["b"] / axes["a"]
    parts[f"ellipsoid:{name}"] = [axes["a"], flattening and 1 / flattening]
for code in epsg_codes("prime_meridian"):
    meridian = pyproj.crs.PrimeMeridian.from_epsg(code)
    degrees = math.degrees(meridian.longitude * meridian.unit_conversion_factor)
    parts[f"meridian:{code}"] = parts[f"meridian:{meridian.name.lower()}"] = [degrees]

json.dump(
    {
        "versions": dict(db.execute("select * from metadata")),
        "systems": systems,
        "datums": list(datums.values()),
        "parts": parts,
        "conversions": {
            code: CoordinateOperation.from_epsg(code).to_json_dict() for code in epsg_codes("conversion_table")
        },
    },
    sys.stdout,
)
