/** The columns of the zones and pieces that an interpolation measures. */
export const Zone = {
  Source: 'source zone',
  Target: 'target zone',
  /** The row of a feature that carries weight. */
  Fine: 'fine zone',
  Size: 'size',
  /** The size of the whole feature that a piece of weight was cut from. */
  WholeSize: 'whole size',
  Weight: 'weight',
} as const;

export type Weighing = 'area' | 'raster' | 'features';

/** A column of the sources, and its name among the targets'. */
export interface Moved {
  readonly input: string;
  readonly name: string;
  /** A count is shared out; a rate is averaged. */
  readonly isCount: boolean;
}
