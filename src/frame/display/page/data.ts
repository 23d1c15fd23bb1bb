// What a map page holds, as JSON. Places are whole page units, from the top left of the view.

export interface PageFeature {
  readonly color: string;
  /** Each part is its dimension and then its rings. A ring is x, y, and then steps from there. */
  readonly parts: readonly (readonly [dimension: number, ...rings: number[][]])[];
  /** The text of each of the layer's columns. */
  readonly cells: readonly (string | null)[];
}

export interface PageFeatures {
  readonly kind: 'features';
  readonly name: string;
  readonly columns: readonly string[];
  readonly features: readonly PageFeature[];
  readonly opacity: number;
  readonly fill: boolean;
  readonly outline: string | null;
  readonly edgeWidth: number;
  readonly lineWidth: number;
  readonly radius: number;
  readonly arrows: boolean;
}

/** An image that covers the view. */
export interface PageImage {
  readonly kind: 'image';
  readonly name: string;
  readonly columns: readonly string[];
  readonly url: string;
  readonly width: number;
  readonly height: number;
  /** The pixels of each band in turn, as float32 or float64, deflated, in base 64. */
  readonly values: string;
  readonly opacity: number;
}

export interface PageData {
  readonly width: number;
  readonly height: number;
  /** West, south, east and north of the view, in the map's CRS. */
  readonly bounds: readonly number[];
  readonly decimals: number;
  /** The view goes round the world, so what runs over one side is on the other too. */
  readonly isRound: boolean;
  readonly layers: readonly (PageFeatures | PageImage)[];
}
