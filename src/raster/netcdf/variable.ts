// What the classic NetCDF and the HDF5 readers both make of a file: named arrays with attributes.
import type { NumericArray } from '../../engine/arrays.js';
import type { CellType } from '../tiff/cell-types.js';

export interface NumberType {
  readonly kind: CellType;
  readonly bytes: number;
  readonly bigEndian: boolean;
}

export type Attributes = ReadonlyMap<string, string | NumericArray>;

export interface Filter {
  readonly id: number;
  readonly parameters: readonly number[];
}

export interface ChunkPlace {
  readonly address: number;
  readonly length: number;
  /** A bit for each filter that this chunk was spared. */
  readonly skippedFilters: number;
}

export type ChunkIndex =
  | { readonly kind: 'single'; readonly place: ChunkPlace }
  | {
      readonly kind: 'implicit' | 'tree1' | 'tree2' | 'fixedArray' | 'extensibleArray';
      readonly address: number;
    };

/** The origin and the widths of an HDF5 file's addresses. */
export interface Addressing {
  readonly base: number;
  readonly addressBytes: number;
  readonly lengthBytes: number;
}

export interface ChunkedStorage {
  readonly kind: 'chunked';
  readonly addressing: Addressing;
  readonly chunkShape: readonly number[];
  /** Infinity along a dimension that can grow. */
  readonly largestShape: readonly number[];
  readonly index: ChunkIndex;
  readonly filters: readonly Filter[];
  readonly filtersEdgeChunks: boolean;
}

export type Storage =
  /** `strides` are in bytes. */
  | { readonly kind: 'strided'; readonly offset: number; readonly strides: readonly number[] }
  | ChunkedStorage
  | { readonly kind: 'unwritten' }
  | { readonly kind: 'unsupported'; readonly what: string };

/** All that it takes to read an array of numbers. */
export interface StoredArray {
  readonly name: string;
  readonly shape: readonly number[];
  readonly type: NumberType;
  readonly storage: Storage;
  /** The value of cells that were never written. */
  readonly unwritten: number;
}

export interface Variable extends StoredArray {
  /** The name of each dimension, which its coordinate variable shares; '' if it has none. */
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
}

export interface Contents {
  /** Names are paths, such as 'Grid/rain'. A text variable appears as a single byte. */
  readonly variables: ReadonlyMap<string, Variable>;
  /** Plain HDF5 has no default fill values. */
  readonly isNetcdf: boolean;
  /** The description of an HDF-EOS5 file's grids. */
  readonly eosMetadata?: string;
}

export const TEXT_TYPE: NumberType = { kind: 'uint8', bytes: 1, bigEndian: false };

export function textAttribute({ attributes }: Variable, name: string): string | undefined {
  const value = attributes.get(name);
  return typeof value === 'string' ? value.trim() : undefined;
}

/** Some writers store numbers as text. */
export function numbersAttribute({ attributes }: Variable, name: string): number[] {
  const value = attributes.get(name) ?? [];
  if (typeof value !== 'string') return [...value];
  const numbers = value
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  return numbers.some(Number.isNaN) ? [] : numbers;
}

export function cellCountOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

/** The strides of a row-major array, in multiples of `unit`. */
export function stridesOf(shape: readonly number[], unit: number = 1): number[] {
  return shape.map((_, axis) => unit * cellCountOf(shape.slice(axis + 1)));
}
