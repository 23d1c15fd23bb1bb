export const HOWS = [
  'intersection',
  'union',
  'difference',
  'symmetricDifference',
  'identity',
] as const;

/** Which pieces an overlay keeps. */
export type OverlayHow = (typeof HOWS)[number];

/** In a combination: no feature of this layer. It sorts last. */
export const NONE = 2 ** 30 - 1;

/** Layers that every row must have a feature of, and that none may. */
export interface Presence {
  readonly present: readonly number[];
  readonly absent: readonly number[];
}

/** Which rows to make of an edge list. */
export interface Selection {
  readonly presence?: Presence;
  readonly how: OverlayHow;
  /** The number of layers. */
  readonly width: number;
  /** Labels from `rangeStarts[i]` up to the next start belong to the layer `rangeLayers[i]`. */
  readonly rangeStarts: Int32Array;
  readonly rangeLayers: Int32Array;
  /** Whether polygons, lines and points count. */
  readonly faces: boolean;
  readonly lines: boolean;
  readonly points: boolean;
  /** Whether each bounded face is its own label. */
  readonly byFace: boolean;
}

/** Parts of rows, as one cell traced them. */
export interface Runs {
  readonly combinations: Int32Array;
  /** A `RunKind`, or from 0 up the source of an edge of a line. */
  readonly kinds: Int32Array;
  readonly starts: Int32Array;
  readonly xy: Float64Array;
}

/** Boundaries have the row's area on their left, and a closed one repeats its first vertex. */
export const RunKind = {
  Ring: -4,
  /** A closed boundary that passes some vertex more than once. */
  Pinched: -3,
  /** From the vertex before the cell to the one after it. */
  Open: -2,
  Point: -1,
} as const;
