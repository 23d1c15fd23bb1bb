import { checkPositiveInteger, invalidArgument } from '../engine/arguments.js';
import type { NumericArray } from '../engine/arrays.js';
import { GeoframesError } from '../engine/errors.js';
import type { Transform } from './grid.js';
import type { ArrayNode } from './nodes/array.js';
import type { SceneOptions } from './open-scene.js';
import { withNodata, type Band, type Scene } from './scene.js';
import { stripTileHeight } from './tiling.js';

/** The pixels of a band, row by row. In a plain array, `null` is missing. */
export type BandValues = NumericArray | Uint8ClampedArray | readonly (number | null)[];

export interface RasterArrays {
  readonly width: number;
  readonly height: number;
  readonly transform: Transform;
  readonly bands: ReadonlyMap<string, NumericArray>;
}

// By name, because a notebook cell's arrays come from another realm.
const ARRAY_TYPES: Readonly<Record<string, new (values: ArrayLike<number>) => NumericArray>> = {
  Uint8Array,
  Uint8ClampedArray: Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
};

function copyBand(name: string, values: unknown, size: number): NumericArray {
  const what = `fromArray: the band '${name}'`;
  let copy: NumericArray;
  if (Array.isArray(values)) {
    copy = Float64Array.from(values as unknown[], (value, i) => {
      if (typeof value === 'number' || value === null) return value ?? NaN;
      throw invalidArgument(`${what} at index ${i}`, 'a number or null', value);
    });
  } else {
    const type = ARRAY_TYPES[Object.prototype.toString.call(values).slice(8, -1)];
    if (!type) throw invalidArgument(what, 'an array of numbers, or a typed array of them', values);
    copy = new type(values as NumericArray);
  }
  if (copy.length === size) return copy;
  const message = `${what} has ${copy.length} values, but width × height is ${size}.`;
  throw new GeoframesError('INVALID_ARGUMENT', message);
}

/** Checks and copies what the user gave, so that later changes to it do not reach the frame. */
export function snapshotArrays(given: {
  readonly width: number;
  readonly height: number;
  readonly transform: readonly number[];
  readonly bands: Readonly<Record<string, BandValues>>;
}): RasterArrays {
  const width = checkPositiveInteger('fromArray: width', given.width);
  const height = checkPositiveInteger('fromArray: height', given.height);
  const t = Array.from(given.transform ?? []);
  if (t.length !== 6 || !t.every(Number.isFinite) || t[1] * t[5] === t[2] * t[4]) {
    throw new GeoframesError(
      'INVALID_ARGUMENT',
      "fromArray: transform must be six finite numbers in GDAL's order, such as " +
        `[west, pixelWidth, 0, north, 0, -pixelHeight], that give pixels an area, not [${t.join(', ')}].`,
    );
  }
  const entries =
    Array.isArray(given.bands) || ArrayBuffer.isView(given.bands)
      ? []
      : Object.entries(given.bands ?? {});
  if (entries.length === 0)
    throw invalidArgument('fromArray: bands', 'an object such as { b1: values }', given.bands);
  const bands = new Map(
    entries.map(([name, values]) => [name, copyBand(name, values, width * height)]),
  );
  return { width, height, transform: t as unknown as Transform, bands };
}

export function arrayScene(
  { bands, ...shape }: RasterArrays,
  { crs, nodata }: SceneOptions,
): Scene {
  const { width } = shape;
  const bandOf = (values: NumericArray): Band => ({
    node: withNodata({ kind: 'array', values, width, firstRow: 0 } as ArrayNode, nodata),
    scale: 1,
    offset: 0,
  });
  return {
    label: 'the raster of fromArray',
    grid: { ...shape, crs: crs ?? null },
    tileWidth: width,
    tileHeight: stripTileHeight(width, 1),
    bands: new Map([...bands].map(([name, values]) => [name, bandOf(values)])),
  };
}
