// WKT 1 (GDAL's and ESRI's) and WKT 2. proj4's own reader loses units, meridians and shifts.
import { bindShift } from './bound.js';
import { WGS84, type Projection } from './crs.js';
import {
  DefinitionError,
  finiteNumber,
  localDescription,
  type Description,
  type StatedDatum,
} from './description.js';
import { RADIANS_PER_DEGREE } from './ellipsoid.js';
import { parameterKind, projectionFromMethod, type NamedParameter } from './methods.js';
import { readProjString } from './proj-string.js';
import { childOf, childrenOf, parseWktTree, requireChild, type WktNode } from './wkt-tree.js';

const GEOGRAPHIC = ['GEOGCS', 'GEOGCRS', 'GEOGRAPHICCRS', 'GEODCRS', 'GEODETICCRS'];
const BASE = ['GEOGCS', 'BASEGEOGCRS', 'BASEGEODCRS'];
const PROJECTED = ['PROJCS', 'PROJCRS', 'PROJECTEDCRS'];
const LOCAL = ['LOCAL_CS', 'ENGCRS', 'ENGINEERINGCRS'];
const WRAPPERS = ['COMPD_CS', 'COMPOUNDCRS', 'COORDINATEMETADATA'];
const UNITS = ['UNIT', 'LENGTHUNIT', 'ANGLEUNIT', 'SCALEUNIT'];
const PARIS_DEGREES = 2.33722917;

export function readWkt(text: string): Description {
  return readCrs(parseWktTree(text));
}

function readCrs(node: WktNode): Description {
  const { keyword, children } = node;
  if (WRAPPERS.includes(keyword) && children.length > 0) return readCrs(children[0]);
  if (keyword === 'BOUNDCRS') return readBound(node);
  if (PROJECTED.includes(keyword)) return readProjected(node);
  if (LOCAL.includes(keyword)) return localDescription(nameOf(node), coordinateUnit(node) ?? 1);
  if (GEOGRAPHIC.includes(keyword) && !/cartesian/i.test(nameOf(childOf(node, 'CS')))) {
    return readGeographic(node);
  }
  throw new DefinitionError(`this ${keyword} is not a geographic, projected or local CRS`);
}

function nameOf(node: WktNode | undefined): string {
  return node?.values[0] ?? '';
}

function numberAt(node: WktNode, index: number): number {
  return finiteNumber(node.values[index], `a value of ${node.keyword} '${nameOf(node)}'`);
}

function idOf(node: WktNode): string | undefined {
  const id = childOf(node, 'AUTHORITY', 'ID');
  return id && `${nameOf(id).toUpperCase()}:${id.values[1]}`;
}

/** In metres or radians. */
function unitOf(node: WktNode | undefined): number | undefined {
  const unit = childOf(node, ...UNITS);
  return unit && numberAt(unit, 1);
}

function coordinateUnit(node: WktNode): number | undefined {
  return unitOf(node) ?? unitOf(childOf(node, 'AXIS'));
}

/** Writers round the degree's size in radians, often to few digits. */
function degreesIn(radians: number | undefined): number {
  const degrees = (radians ?? RADIANS_PER_DEGREE) / RADIANS_PER_DEGREE;
  return [1, 0.9].find((size) => Math.abs(degrees - size) < 1e-5) ?? degrees;
}

function readGeographic(node: WktNode): Description {
  const conversion = childOf(node, 'DERIVINGCONVERSION');
  const extension = extensionOf(node);
  return {
    name: nameOf(node),
    id: idOf(node),
    datum: readDatum(conversion ? requireChild(node, ...BASE) : node),
    projection: conversion
      ? readConversion(conversion, 1, 1, [])
      : (extension?.projection ?? WGS84.projection),
    unit: degreesIn(coordinateUnit(node)),
  };
}

function readDatum(geographic: WktNode): StatedDatum {
  const datum = requireChild(geographic, 'DATUM', 'GEODETICDATUM', 'TRF', 'ENSEMBLE');
  const ellipsoid = requireChild(datum, 'SPHEROID', 'ELLIPSOID');
  const shift = childOf(datum, 'TOWGS84');
  const grids = childrenOf(datum, 'EXTENSION').find((node) => nameOf(node) === 'PROJ4_GRIDS')
    ?.values[1];
  return {
    id: idOf(datum),
    names: [nameOf(datum), nameOf(geographic)],
    ellipsoid: {
      semiMajor: numberAt(ellipsoid, 1) * (unitOf(ellipsoid) ?? 1),
      inverseFlattening: numberAt(ellipsoid, 2),
    },
    meridian: readMeridian(geographic),
    toWgs84: shift?.values.map((_, index) => numberAt(shift, index)),
    grids: grids === '@null' ? undefined : grids,
  };
}

function readMeridian(geographic: WktNode): number {
  const meridian = childOf(geographic, 'PRIMEM', 'PRIMEMERIDIAN');
  if (!meridian) return 0;
  const value = numberAt(meridian, 1);
  if (geographic.keyword !== 'GEOGCS') {
    return value * degreesIn(unitOf(meridian) ?? coordinateUnit(geographic));
  }
  // WKT 1 should use the CRS's unit, but GDAL and ESRI write degrees. Only Paris comes in both.
  return Math.abs(value * 0.9 - PARIS_DEGREES) < 1e-6 ? PARIS_DEGREES : value;
}

/** The PROJ string in which GDAL puts what WKT 1 cannot say. */
function extensionOf(node: WktNode): Description | undefined {
  const text = childrenOf(node, 'EXTENSION').find((child) => nameOf(child) === 'PROJ4')?.values[1];
  return text === undefined ? undefined : readProjString(text);
}

function readProjected(node: WktNode): Description {
  const identity = { name: nameOf(node), id: idOf(node) };
  const extension = extensionOf(node);
  if (extension) return { ...extension, ...identity };
  const base = requireChild(node, ...BASE);
  const unit = coordinateUnit(node) ?? 1;
  const directions = childrenOf(node, 'AXIS').map((axis) => axis.values[1] ?? '');
  const conversion = node.keyword === 'PROJCS' ? node : requireChild(node, 'CONVERSION');
  const projection = readConversion(conversion, degreesIn(unitOf(base)), unit, directions);
  return { ...identity, datum: readDatum(base), projection, unit };
}

function readConversion(
  node: WktNode,
  degrees: number,
  metres: number,
  directions: readonly string[],
): Projection {
  const parameters = childrenOf(node, 'PARAMETER').map((parameter): NamedParameter => {
    const own = unitOf(parameter);
    const units = { angle: own ? degreesIn(own) : degrees, length: own ?? metres, ratio: own ?? 1 };
    return [nameOf(parameter), numberAt(parameter, 1) * units[parameterKind(nameOf(parameter))]];
  });
  const method = nameOf(requireChild(node, 'PROJECTION', 'METHOD'));
  return projectionFromMethod(method, parameters, directions);
}

function readBound(node: WktNode): Description {
  const [source, target] = ['SOURCECRS', 'TARGETCRS'].map((keyword) => {
    const crs = requireChild(node, keyword).children.at(0);
    if (!crs) throw new DefinitionError(`${keyword} is empty`);
    return readCrs(crs);
  });
  const shift = requireChild(node, 'ABRIDGEDTRANSFORMATION');
  const parameters = childrenOf(shift, 'PARAMETER', 'PARAMETERFILE').map((parameter) => {
    const name = nameOf(parameter);
    if (parameter.keyword === 'PARAMETERFILE') return [name, parameter.values[1] ?? ''] as const;
    // The abridged form gives the scale as a factor.
    const value = numberAt(parameter, 1);
    return [name, /scale/i.test(name) ? (value - 1) * 1e6 : value] as const;
  });
  return bindShift(source, target, nameOf(requireChild(shift, 'METHOD')), parameters);
}
