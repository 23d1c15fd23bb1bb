// A NetCDF or HDF5 file as scenes: one for each time step, with a band for each variable and level.
import type { ByteSource } from '../../engine/byte-source.js';
import { GeoframesError, listNames, type Warn } from '../../engine/errors.js';
import type { Crs } from '../../vector/crs/crs.js';
import { sameGrid } from '../grid.js';
import type { StoredScene } from '../open-scene.js';
import { stripTileHeight } from '../tiling.js';
import { checkReadable } from './array-reader.js';
import { auxiliaryCoordinates, axesOf, baseName, readCoordinates, roleOf } from './axes.js';
import { decodeTimes } from './cf-time.js';
import { readClassic } from './classic.js';
import { readHdf5 } from './hdf5/contents.js';
import { findSuperblock } from './hdf5/file.js';
import { HeaderReader } from './header-reader.js';
import type { GridVariable, NetcdfNode } from './node.js';
import { packingOf } from './packing.js';
import { placeVariable, type OpenFile, type Placement } from './place.js';
import { cellCountOf, stridesOf, textAttribute, type Contents, type Variable } from './variable.js';

export interface NetcdfOptions {
  readonly variable?: string | readonly string[];
  readonly crs?: Crs;
}

const MOST_PLANES = 2 ** 20;
const LONGEST_SIDE = 2 ** 24;
const TILE_SIDE = 512;
/** The cells, of all dates, of the chunks under one tile. They should stay in the chunk cache. */
const CELLS_UNDER_TILE = 2 ** 22;

async function readContents(file: HeaderReader): Promise<Contents | undefined> {
  const { size, location } = file.source.ref;
  const magic = Buffer.from(await file.read(0, Math.min(4, size))).toString('latin1');
  const version = ['CDF\x01', 'CDF\x02', 'CDF\x05'].find((each) => each === magic)?.charCodeAt(3);
  if (version) return readClassic(file, version);
  if (magic === '\x0e\x03\x13\x01') {
    const message = `${location} is HDF4, which is not supported. Convert it: \`gdal_translate -sds -of COG FILE.hdf out.tif\` writes a GeoTIFF for each of its grids.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const superblock = await findSuperblock(file);
  return superblock === undefined ? undefined : readHdf5(file, superblock);
}

/** Variables of two dimensions or more, but for those that only describe others. */
function gridsIn({ variables }: Contents): Variable[] {
  const all = [...variables.values()];
  const describing = all.flatMap((each) =>
    ['bounds', 'climatology', 'coordinates'].flatMap(
      (name) => textAttribute(each, name)?.split(/\s+/) ?? [],
    ),
  );
  return all.filter(
    ({ name, shape }) =>
      shape.length >= 2 && !describing.includes(baseName(name)) && !/_(bnds|bounds)$/.test(name),
  );
}

function chooseVariables(
  { contents, location }: OpenFile,
  wanted: NetcdfOptions['variable'],
): Variable[] {
  const grids = gridsIn(contents);
  if (grids.length === 0 && wanted === undefined) {
    throw new GeoframesError('UNSUPPORTED', `${location} holds no grid of numbers.`);
  }
  const choices = listNames(grids.map(({ name }) => name));
  if (wanted === undefined) {
    if (grids.length === 1) return grids;
    throw new GeoframesError(
      'AMBIGUOUS_INPUT',
      `${location} holds the grids ${choices}. Choose with the \`variable\` option.`,
    );
  }
  return [wanted].flat().map((name) => {
    const exact = contents.variables.get(name.replace(/^\/+/, ''));
    const matches = exact ? [exact] : grids.filter((grid) => baseName(grid.name) === name);
    if (matches.length === 1) return matches[0];
    const cause = matches.length > 1 ? 'several variables named' : 'no variable';
    throw new GeoframesError(
      'INVALID_ARGUMENT',
      `${location} has ${cause} '${name}'. Its grids are ${choices}.`,
    );
  });
}

async function timesOf({ file, location, warn }: OpenFile, axis: Variable): Promise<number[]> {
  const units = textAttribute(axis, 'units')!;
  const calendar = textAttribute(axis, 'calendar');
  const decoded = decodeTimes(await readCoordinates(file, axis), units, calendar);
  if (!decoded) {
    const message = `${location}: the times in '${axis.name}' cannot be read: '${units}', in the calendar '${calendar ?? 'standard'}', is not as the CF conventions have it. Mend its attributes with ncatted.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  if (decoded.moved) {
    warn(
      'REPAIRED_INPUT',
      `${location}: days of the calendar '${calendar}' that ours lacks, such as 30 February, count as the last of their month.`,
    );
  }
  return decoded.times;
}

interface Stack {
  readonly placement: Placement;
  readonly variable: GridVariable;
  /** NaN where there is none. */
  readonly times: readonly number[];
  /** For a time step: the plane of each band. */
  readonly planesAt: (step: number) => number[][];
}

async function openStack(open: OpenFile, variable: Variable, crs: Crs | undefined): Promise<Stack> {
  const { contents, location } = open;
  const { name, shape } = variable;
  checkReadable(variable, location);
  if (shape.includes(0))
    throw new GeoframesError('UNSUPPORTED', `${location}: '${name}' has no cells.`);
  const axes = axesOf(contents, variable);
  const placement = await placeVariable(open, variable, axes, crs);
  const { xAxis, yAxis, flipped, grid } = placement;
  const planeShape = shape.with(xAxis, 1).with(yAxis, 1);
  if (cellCountOf(planeShape) > MOST_PLANES || Math.max(grid.width, grid.height) > LONGEST_SIDE) {
    const message = `${location}: '${name}' claims ${shape.join(' × ')} cells. The limits are ${LONGEST_SIDE} on a side and ${MOST_PLANES} dates and levels.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
  const timeAxis = axes.findIndex((axis) => axis && roleOf(axis) === 'time');
  const scalars = auxiliaryCoordinates(contents, variable).filter(
    (each) => cellCountOf(each.shape) === 1 && roleOf(each) === 'time',
  );
  const clock =
    axes[timeAxis] ??
    scalars.find((each) => textAttribute(each, 'standard_name') === 'time') ??
    scalars.at(0);
  const levelShape = planeShape.map((length, axis) => (axis === timeAxis ? 1 : length));
  const strides = stridesOf(levelShape);
  return {
    placement,
    variable: {
      ...packingOf(variable, contents.isNetcdf),
      file: open.file.source.ref,
      xAxis,
      yAxis,
      flipped,
    },
    times: clock ? await timesOf(open, clock) : [NaN],
    planesAt: (step) =>
      Array.from({ length: cellCountOf(levelShape) }, (_, level) =>
        levelShape.map((length, axis) =>
          axis === timeAxis ? step : Math.floor(level / strides[axis]) % length,
        ),
      ),
  };
}

function tileSizeOf({ placement: { grid, xAxis, yAxis }, variable }: Stack): [number, number] {
  const { storage } = variable.array;
  const strips: [number, number] = [grid.width, stripTileHeight(grid.width, 1)];
  if (storage.kind !== 'chunked')
    return yAxis < xAxis ? strips : [stripTileHeight(grid.height, 1), grid.height];
  const { chunkShape } = storage;
  const depth = cellCountOf(chunkShape.with(xAxis, 1).with(yAxis, 1));
  const side = Math.min(TILE_SIDE, Math.sqrt(CELLS_UNDER_TILE / depth));
  const fit = (chunk: number, wanted: number, whole: number): number =>
    Math.min(
      whole,
      chunk > 4 * TILE_SIDE ? 4 * TILE_SIDE : chunk * Math.max(1, Math.floor(wanted / chunk)),
    );
  const width = fit(chunkShape[xAxis], side, grid.width);
  return [width, fit(chunkShape[yAxis], (side * side) / width, grid.height)];
}

/** Gives nothing if the file is of another kind. */
export async function openNetcdf(
  source: ByteSource,
  options: NetcdfOptions,
  warn: Warn,
): Promise<StoredScene[] | undefined> {
  const file = new HeaderReader(source);
  const contents = await readContents(file);
  if (!contents) return undefined;
  const open = { file, contents, location: source.ref.location, warn };
  const stacks: Stack[] = [];
  for (const variable of chooseVariables(open, options.variable))
    stacks.push(await openStack(open, variable, options.crs));

  const [
    {
      placement: { grid },
      variable: { array },
    },
  ] = stacks;
  // A variable without times, such as a land mask, serves every step.
  const isTimeless = (stack: Stack): boolean =>
    stack.times.length === 1 && Number.isNaN(stack.times[0]);
  const { times } = stacks.find((stack) => !isTimeless(stack)) ?? stacks[0];
  const odd = stacks.find(
    (stack) =>
      !sameGrid(stack.placement.grid, grid) ||
      !(isTimeless(stack) || stack.times.join() === times.join()),
  );
  if (odd) {
    const message = `${open.location}: '${array.name}' and '${odd.variable.array.name}' differ in grid or times. Read them apart.`;
    throw new GeoframesError('GRID_MISMATCH', message);
  }
  const [tileWidth, tileHeight] = tileSizeOf(stacks[0]);
  return times.map((time, step) => ({
    grid,
    tileWidth,
    tileHeight,
    time: Number.isNaN(time) ? undefined : time,
    bands: stacks.flatMap(({ variable, planesAt }) =>
      planesAt(step).map((plane) => {
        const node: NetcdfNode = { kind: 'netcdf', variable, plane };
        return { node, scale: variable.scale, offset: variable.offset };
      }),
    ),
  }));
}
