// Where a variable's cells lie on the Earth.
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { WGS84, type Crs } from '../../vector/crs/crs.js';
import { resolveCrs } from '../../vector/crs/resolve.js';
import type { Grid, Transform } from '../grid.js';
import {
  auxiliaryCoordinates,
  findNamed,
  isLatitude,
  isLongitude,
  meantBy,
  readCoordinates,
  roleOf,
} from './axes.js';
import { crsOfMapping } from './cf-crs.js';
import { findEosGrid } from './eos-grid.js';
import type { HeaderReader } from './header-reader.js';
import { numbersAttribute, textAttribute, type Contents, type Variable } from './variable.js';

export interface OpenFile {
  readonly file: HeaderReader;
  readonly contents: Contents;
  readonly location: string;
  readonly warn: Warn;
}

/** How a grid lies in an array: the dimensions of its columns and rows. */
export interface Orientation {
  readonly xAxis: number;
  readonly yAxis: number;
  /** The array starts in the south. The grid is north up all the same, as in GDAL. */
  readonly flipped: boolean;
}

export interface Placement extends Orientation {
  readonly grid: Grid;
}

const UNIT_METRES: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^100 ?km$/i, 100_000],
];

/** The share of a cell by which a coordinate may be off, for the rounding of its writer. */
const UNEVENNESS = 0.02;

interface Spacing {
  /** The centre of the first cell. */
  readonly first: number;
  /** NaN for a single cell. */
  readonly step: number;
}

async function spacingOf({ file, location }: OpenFile, axis: Variable): Promise<Spacing> {
  const values = await readCoordinates(file, axis);
  // Longitudes may run through the antimeridian or Greenwich: 179, −180, −179.
  for (let i = 1; i < values.length && isLongitude(axis); i++) {
    if (Math.abs(values[i] - values[i - 1]) > 270)
      values[i] -= 360 * Math.sign(values[i] - values[i - 1]);
  }
  const isRounded = axis.type.kind === 'float32';
  const [first, last] = [values[0], values[values.length - 1]].map((end) =>
    isRounded ? meantBy(end) : end,
  );
  const step = (last - first) / (values.length - 1);
  const rounding = isRounded ? 2 ** -22 * Math.max(Math.abs(first), Math.abs(last)) : 0;
  const allowed = UNEVENNESS * Math.abs(step) + rounding;
  const stray = values.findIndex((value, i) => !(Math.abs(value - first - i * step) < allowed));
  if (Number.isFinite(first) && (values.length === 1 || stray < 0)) return { first, step };
  const message = `${location}: the coordinates in '${axis.name}' are not evenly spaced (number ${stray + 1} is ${values[stray]}), so its cells are not on a grid. Put them on one with \`cdo remapcon\` or \`gdalwarp -geoloc\`.`;
  throw new GeoframesError('UNSUPPORTED', message);
}

function mappingOf({ contents }: OpenFile, variable: Variable): Variable | undefined {
  const [name] = (textAttribute(variable, 'grid_mapping') ?? '').split(/[\s:]/);
  if (name !== '') return findNamed(contents, variable, name);
  return findNamed(contents, variable, 'spatial_ref') ?? findNamed(contents, variable, 'crs');
}

/** GDAL's own record of a transform, which coordinates overrule: tools that crop forget it. */
function statedTransform(mapping: Variable | undefined): Transform | undefined {
  const numbers = mapping ? numbersAttribute(mapping, 'GeoTransform') : [];
  return numbers.length === 6 && numbers.every(Number.isFinite)
    ? (numbers as unknown as Transform)
    : undefined;
}

async function placeByCoordinates(
  open: OpenFile,
  variable: Variable,
  [xs, ys]: readonly [Variable, Variable],
  givenCrs: Crs | undefined,
): Promise<{ transform: Transform; crs: Crs | null; flipped: boolean }> {
  const mapping = mappingOf(open, variable);
  const units = textAttribute(xs, 'units') ?? '';
  const isScanAngle = /^rad(ians?)?$/i.test(units) && mapping !== undefined;
  const axisMetres = isScanAngle
    ? numbersAttribute(mapping, 'perspective_point_height').at(0)
    : UNIT_METRES.find(([pattern]) => pattern.test(units))?.[1];
  let crs =
    givenCrs ?? (mapping && (await crsOfMapping(mapping, axisMetres ?? 1, open.location))) ?? null;
  // A file that was regridded to longitude and latitude may still carry its old projection.
  if (
    !givenCrs &&
    !crs?.geographic &&
    isLongitude(xs) &&
    isLatitude(ys) &&
    axisMetres === undefined
  )
    crs = WGS84;
  const toCrsUnits = crs && !crs.geographic && axisMetres ? axisMetres / crs.unitMetres : 1;

  const [x, y] = [await spacingOf(open, xs), await spacingOf(open, ys)];
  const stated = statedTransform(mapping);
  const width = (x.step || stated?.[1]) ?? Math.abs(y.step);
  const height = Math.abs((y.step || stated?.[5]) ?? width);
  if (!(width * height)) {
    const message = `${open.location}: '${variable.name}' has a single cell, whose size its coordinates cannot tell.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const flipped = y.step > 0;
  const north = (flipped ? y.first + y.step * (ys.shape[0] - 1) : y.first) + height / 2;
  const numbers = [x.first - width / 2, width, 0, north, 0, -height].map(
    (value) => value * toCrsUnits,
  );
  return { transform: numbers as unknown as Transform, crs, flipped };
}

async function placeWithoutCoordinates(
  open: OpenFile,
  variable: Variable,
  [width, height]: readonly [number, number],
  givenCrs: Crs | undefined,
): Promise<{ transform: Transform; crs: Crs | null }> {
  const { contents, location, warn } = open;
  const mapping = mappingOf(open, variable);
  const stated = statedTransform(mapping);
  if (mapping && stated)
    return { transform: stated, crs: givenCrs ?? (await crsOfMapping(mapping, 1, location)) };
  const eos = findEosGrid(contents.eosMetadata ?? '', variable.name, width, height);
  if (eos)
    return { transform: eos.transform, crs: givenCrs ?? (await resolveCrs(eos.crs, location)) };
  if (
    auxiliaryCoordinates(contents, variable).some(
      (each) => each.shape.length > 1 && isLatitude(each),
    )
  ) {
    const message = `${location}: '${variable.name}' has a longitude and latitude for each cell, so it is not on a grid. Put it on one with \`gdalwarp -geoloc\`.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  warn(
    'NO_GEOREFERENCING',
    `${location}: '${variable.name}' has no coordinates. x is taken as the column and y as the row.`,
  );
  return { transform: [0, 1, 0, 0, 0, 1], crs: givenCrs ?? null };
}

export async function placeVariable(
  open: OpenFile,
  variable: Variable,
  axes: readonly (Variable | undefined)[],
  givenCrs: Crs | undefined,
): Promise<Placement> {
  const roles = axes.map((axis) => axis && roleOf(axis));
  const unclaimed = [...roles.keys()].filter((axis) => roles[axis] === undefined);
  const [xAxis, yAxis] = (['x', 'y'] as const).map((role) =>
    roles.includes(role) ? roles.lastIndexOf(role) : unclaimed.pop(),
  );
  if (xAxis === undefined || yAxis === undefined) {
    const message = `${open.location}: '${variable.name}' is not a grid: it lacks an x or a y dimension.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const [width, height] = [variable.shape[xAxis], variable.shape[yAxis]];
  const [xs, ys] = [axes[xAxis], axes[yAxis]];
  const { transform, crs, flipped } =
    xs && ys
      ? await placeByCoordinates(open, variable, [xs, ys], givenCrs)
      : {
          ...(await placeWithoutCoordinates(open, variable, [width, height], givenCrs)),
          flipped: false,
        };
  return { grid: { width, height, transform, crs }, xAxis, yAxis, flipped };
}
