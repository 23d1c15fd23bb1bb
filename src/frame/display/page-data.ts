// The layers of a map, as the data of its page.
import { deflateSync } from 'node:zlib';
import { concatArrays } from '../../engine/arrays.js';
import { columnOf } from '../../table/table.js';
import { GEOMETRY } from '../../vector/geometry/column.js';
import { cellTexts } from '../text-table.js';
import { partBounds, type FeatureLayer } from './feature-layer.js';
import { shortened } from './markup.js';
import type { PageData, PageFeature, PageFeatures, PageImage } from './page/data.js';
import { pngUrl } from './png.js';
import { toHex } from './ramps.js';
import type { ImageLayer } from './raster-layer.js';
import { shapeOf, shiftsOf, type View } from './view.js';

/** Page units along the longer side of the view: on a map of the world, one is 40 cm. */
const PAGE_UNITS = 1e8;
const LONGEST_CELL = 300;

type Size = Pick<PageData, 'width' | 'height'>;

function partsOf(
  { geometries }: FeatureLayer,
  row: number,
  view: View,
  size: Size,
): PageFeature['parts'] {
  const { rowParts, partRings, ringVertices, dimensions, xy } = geometries;
  const [west, south, east, north] = view.bounds;
  const stepsOf = (ring: number, shift: number): number[] => {
    const steps: number[] = [];
    for (let i = 2 * ringVertices[ring], x = 0, y = 0; i < 2 * ringVertices[ring + 1]; i += 2) {
      const nextX = Math.round(((xy[i] + shift - west) / (east - west)) * size.width);
      const nextY = Math.round(((north - xy[i + 1]) / (north - south)) * size.height);
      steps.push(nextX - x, nextY - y);
      x = nextX;
      y = nextY;
    }
    return steps;
  };
  const parts: [number, ...number[][]][] = [];
  for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
    const shifts = shiftsOf(view, partBounds(geometries, part));
    // What lies outside the first view is there for those who zoom out.
    for (const shift of shifts.length > 0 ? shifts : [0]) {
      const length = partRings[part + 1] - partRings[part];
      const rings = Array.from({ length }, (_, ring) => stepsOf(partRings[part] + ring, shift));
      parts.push([dimensions[part], ...rings]);
    }
  }
  return parts;
}

function pageFeatures(layer: FeatureLayer, name: string, view: View, size: Size): PageFeatures {
  const { schema, table, colors, pen } = layer;
  const columns = schema.map((field) => field.name).filter((column) => column !== GEOMETRY);
  const texts = columns.map((column) => cellTexts(columnOf(table, column), table.rowCount));
  const features = Array.from(colors, (color, row) => ({
    color: toHex(color),
    parts: partsOf(layer, row, view, size),
    cells: texts.map((cells) => cells[row] && shortened(cells[row], LONGEST_CELL)),
  }));
  const outline = pen.outline === null ? null : toHex(pen.outline);
  return { kind: 'features', name, columns, features, ...pen, outline };
}

function pageImage(
  { bands, images: [image], values, opacity }: ImageLayer,
  name: string,
): PageImage {
  const doubles = concatArrays(values[0]);
  // Six digits are shown, but every digit of a whole number, which may be an id.
  const needsDoubles = doubles.some((x) => Math.abs(x) > 2 ** 24 && Math.fround(x) !== x);
  return {
    kind: 'image',
    name,
    columns: bands,
    url: pngUrl(image),
    width: image.width,
    height: image.height,
    values: deflateSync(needsDoubles ? doubles : new Float32Array(doubles)).toString('base64'),
    opacity,
  };
}

export function pageData(view: View, layers: readonly (FeatureLayer | ImageLayer)[]): PageData {
  const shape = shapeOf(view);
  const size = {
    width: PAGE_UNITS * Math.min(1, shape),
    height: PAGE_UNITS * Math.min(1, 1 / shape),
  };
  const { bounds, crs } = view;
  const needed = Math.ceil(4 - Math.log10(bounds[2] - bounds[0]));
  return {
    ...size,
    bounds,
    isRound: view.turn > 0 && bounds[2] - bounds[0] > 0.999 * view.turn,
    decimals: Math.min(12, Math.max(crs?.geographic ? 5 : 0, needed)),
    layers: layers.flatMap((layer, i): (PageFeatures | PageImage)[] => {
      const name = layer.legend?.title || layer.legend?.swatches.at(0)?.label;
      if (layer.kind === 'features')
        return [pageFeatures(layer, name || `layer ${i + 1}`, view, size)];
      return layer.images.length > 0 ? [pageImage(layer, name || layer.bands.join(', '))] : [];
    }),
  };
}
