"""Reads the XML cases of JTS, and judges answers to them with GEOS."""
import json
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy
import shapely
from shapely.geometry import mapping, shape


def parse(text):
    text = text.strip()
    if text[0] in "01":
        return shapely.from_wkb(bytes.fromhex("".join(text.split())))
    return shapely.from_wkt(text.replace("LINEARRING", "LINESTRING"))


def parts(geometry, dimension):
    found = shapely.get_parts(geometry)
    while any(shapely.get_type_id(found) > 3):
        found = shapely.get_parts(found)
    return [part for part in found if not part.is_empty and shapely.get_dimensions(part) == dimension]


def read_cases(folder):
    for path in sorted(Path(folder).glob("*/*.xml")):
        run = ElementTree.parse(path).getroot()
        model = run.find("precisionModel")
        scale = model is not None and model.get("scale")
        for number, case in enumerate(run.iter("case"), 1):
            inputs = {name: parse(case.find(name).text) for name in "ab" if case.find(name) is not None}
            for op in case.iter("op"):
                operands = [inputs[op.get(arg).lower()] for arg in ("arg1", "arg2") if op.get(arg)]
                steps = op.get("arg3") or scale
                yield {
                    "name": f"{path.stem} {number} {op.get('name')} {op.get('arg1')}",
                    "op": op.get("name").lower().removesuffix("ng").removesuffix("sr"),
                    "operands": operands,
                    "gridSize": 1 / float(steps) if steps else 0,
                    "tolerance": float(run.findtext("tolerance") or 0),
                    "expected": (op.text or "").strip(),
                }


def dimensions(geometry):
    return {dimension for dimension in range(3) if parts(geometry, dimension)}


def kept_dimensions(case):
    """A piece has the dimension of the thinnest input that it is part of."""
    found = [dimensions(operand) for operand in case["operands"]]
    if case["op"] == "intersection":
        return {min(a, b) for a in found[0] for b in found[1]}
    if case["op"] == "polygonize":
        return {2}
    return found[0] if case["op"] == "difference" else set.union(*found)


def same_places(ours, theirs, dimension, tolerance):
    ours, theirs = shapely.union_all(ours), shapely.union_all(theirs)
    if dimension == 2:
        return ours.symmetric_difference(theirs).area <= tolerance * max(ours.length, theirs.length)
    if ours.is_empty or theirs.is_empty:
        return ours.is_empty and theirs.is_empty
    return ours.buffer(tolerance).covers(theirs) and theirs.buffer(tolerance).covers(ours)


def area_identities_hold(case, results):
    a, b = (operand.area for operand in case["operands"])
    both, only_a, only_b, one, either = (sum(piece.area for piece in result) for result in results)
    errors = [a - both - only_a, b - both - only_b, one - only_a - only_b, either - both - one]
    return max(map(abs, errors)) <= 1e-9 * (a + b)


def is_close(measure, case):
    expected = float(case["expected"])
    return abs(measure - expected) <= max(case["tolerance"], 1e-9 * expected)


def lie_along(ours, theirs, tolerance):
    """Whether the ends and middles of each side's segments are on the other's lines."""
    for lines, others in ((ours, theirs), (theirs, ours)):
        paths = [shapely.get_coordinates(line) for line in lines]
        probes = numpy.concatenate(paths + [(path[1:] + path[:-1]) / 2 for path in paths])
        _, gaps = shapely.STRtree(others).query_nearest(shapely.points(probes), return_distance=True)
        if gaps.max() > tolerance:
            return False
    return True


def judge(case, answer):
    results = [[shape(geometry) for geometry in result] for result in answer]
    ours = shapely.GeometryCollection(results[0])
    if not all(piece.is_valid for result in results for piece in result):
        return "invalid"
    if case["op"] == "overlayareatest":
        return "same" if area_identities_hold(case, results) else "different"
    size = max(abs(shapely.get_coordinates(case["operands"])).max(initial=0), 1)
    if case["op"] == "unionarea":
        return "same" if is_close(ours.area, case) else "different"
    if case["op"] == "unionlength":
        if is_close(ours.length, case):
            return "same"
        lines = parts(case["operands"][0], 1)
        return "same places" if lie_along(parts(ours, 1), lines, 1e-12 * size) else "different"
    # Some cases only ask that an intersection does not fail.
    expected = parse(case["expected"]) if case["expected"] else shapely.intersection(*case["operands"])
    if case["op"] == "polygonize" and len(results[0]) != len(parts(expected, 2)):
        return "different"
    kept = kept_dimensions(case)
    for dimension in range(3):
        wanted = parts(expected, dimension) if dimension in kept else []
        if not same_places(parts(ours, dimension), wanted, dimension, 1e-9 * size):
            return "different"
    return "same" if dimensions(expected) <= kept else "same but for lower dimensions"


request = json.load(sys.stdin)
cases = [case for case in read_cases(request["folder"]) if case["op"] not in ("isvalid", "intersects")]
if "answers" in request:
    json.dump([judge(case, answer) for case, answer in zip(cases, request["answers"])], sys.stdout)
else:
    json.dump([{**case, "operands": list(map(mapping, case["operands"]))} for case in cases], sys.stdout)
