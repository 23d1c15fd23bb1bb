// Runs in the browser: draws the layers of a map page, and finds what lies under the pointer.
import type { PageData, PageFeature, PageFeatures, PageImage } from './data.js';

/** A page unit is `zoom` pixels wide, and the origin is at pixel (x, y). */
export interface Camera {
  x: number;
  y: number;
  zoom: number;
}

export interface Hit {
  readonly cells: readonly (string | null)[];
  readonly highlight?: (context: CanvasRenderingContext2D, camera: Camera) => void;
}

export interface LiveLayer {
  draw(context: CanvasRenderingContext2D, camera: Camera, width: number, height: number): void;
  /** What is at a place in page units, or within `slack` of it. */
  pick(x: number, y: number, slack: number, camera: Camera): Hit | undefined;
}

interface Part {
  readonly feature: PageFeature;
  readonly dimension: number;
  readonly rings: readonly number[][];
  readonly box: readonly number[];
}

const [POINT, LINE, POLYGON] = [0, 1, 2];

function partsOf(feature: PageFeature): Part[] {
  return feature.parts.map(([dimension, ...rings]) => {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const ring of rings) {
      for (let i = 0; i < ring.length; i++) {
        if (i >= 2) ring[i] += ring[i - 2];
        box[i % 2] = Math.min(box[i % 2], ring[i]);
        box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], ring[i]);
      }
    }
    return { feature, dimension, rings, box };
  });
}

function meets({ box }: Part, left: number, top: number, right: number, bottom: number): boolean {
  return box[0] <= right && box[2] >= left && box[1] <= bottom && box[3] >= top;
}

/** Places are turned into pixels here, since a canvas would do so in single precision. */
function trace(
  context: CanvasRenderingContext2D,
  part: Part,
  camera: Camera,
  radius: number,
): void {
  const { x: left, y: top, zoom } = camera;
  context.beginPath();
  for (const ring of part.rings) {
    let [x, y] = [left + ring[0] * zoom, top + ring[1] * zoom];
    if (part.dimension === POINT) return context.arc(x, y, radius, 0, 2 * Math.PI);
    context.moveTo(x, y);
    for (let i = 2; i < ring.length; i += 2) {
      const nextX = left + ring[i] * zoom;
      const nextY = top + ring[i + 1] * zoom;
      if (Math.abs(nextX - x) + Math.abs(nextY - y) < 0.5 && i < ring.length - 2) continue;
      context.lineTo((x = nextX), (y = nextY));
    }
    if (part.dimension === POLYGON) context.closePath();
  }
}

function drawEnds(
  context: CanvasRenderingContext2D,
  line: number[],
  camera: Camera,
  width: number,
): void {
  const at = (i: number): [number, number] => [
    camera.x + line[i] * camera.zoom,
    camera.y + line[i + 1] * camera.zoom,
  ];
  const size = 5 + 2.4 * width;
  const [x, y] = at(line.length - 2);
  let from = line.length - 2;
  while (from > 0 && Math.hypot(x - at(from)[0], y - at(from)[1]) < size) from -= 2;
  const angle = Math.atan2(y - at(from)[1], x - at(from)[0]);
  context.beginPath();
  for (const [turn, reach] of [
    [0, 0.3],
    [2.6, 0.8],
    [-2.6, 0.8],
  ]) {
    context.lineTo(
      x + reach * size * Math.cos(angle + turn),
      y + reach * size * Math.sin(angle + turn),
    );
  }
  context.fill();
  context.beginPath();
  context.arc(...at(0), width + 1, 0, 2 * Math.PI);
  context.fill();
}

function holds({ rings }: Part, x: number, y: number): boolean {
  let isInside = false;
  for (const ring of rings) {
    for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
      if (ring[i + 1] > y === ring[j + 1] > y) continue;
      const share = (y - ring[i + 1]) / (ring[j + 1] - ring[i + 1]);
      if (x < ring[i] + share * (ring[j] - ring[i])) isInside = !isInside;
    }
  }
  return isInside;
}

function distanceTo({ rings: [ring] }: Part, x: number, y: number): number {
  let least = Math.hypot(x - ring[0], y - ring[1]);
  for (let i = 2; i < ring.length; i += 2) {
    const [dx, dy] = [ring[i] - ring[i - 2], ring[i + 1] - ring[i - 1]];
    const [px, py] = [x - ring[i - 2], y - ring[i - 1]];
    const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    least = Math.min(least, Math.hypot(px - share * dx, py - share * dy));
  }
  return least;
}

export function featureLayer(layer: PageFeatures): LiveLayer {
  const parts = layer.features.flatMap(partsOf).sort((a, b) => b.dimension - a.dimension);

  function drawPart(context: CanvasRenderingContext2D, part: Part, camera: Camera): void {
    const { dimension, box, feature } = part;
    context.fillStyle = feature.color;
    if (dimension === POLYGON && Math.max(box[2] - box[0], box[3] - box[1]) * camera.zoom < 1.5) {
      return context.fillRect(
        camera.x + box[0] * camera.zoom,
        camera.y + box[1] * camera.zoom,
        1.5,
        1.5,
      );
    }
    const isFilled = dimension === POINT || (dimension === POLYGON && layer.fill);
    trace(context, part, camera, layer.radius);
    if (isFilled) context.fill('evenodd');
    context.strokeStyle = (isFilled && layer.outline) || feature.color;
    context.lineWidth = dimension === LINE ? layer.lineWidth : layer.edgeWidth;
    if (context.lineWidth > 0) context.stroke();
    if (dimension === LINE && layer.arrows)
      drawEnds(context, part.rings[0], camera, layer.lineWidth);
  }

  function hitOf({ feature }: Part): Hit {
    const own = parts.filter((part) => part.feature === feature);
    return {
      cells: feature.cells,
      highlight(context, camera) {
        for (const [color, width] of [
          ['#fff', 4],
          ['#111', 2],
        ] as const) {
          context.strokeStyle = color;
          context.lineWidth = width;
          for (const part of own) {
            trace(context, part, camera, layer.radius + 2);
            context.stroke();
          }
        }
      },
    };
  }

  return {
    draw(context, camera, width, height) {
      const [left, top] = [(-20 - camera.x) / camera.zoom, (-20 - camera.y) / camera.zoom];
      const [right, bottom] = [
        left + (width + 40) / camera.zoom,
        top + (height + 40) / camera.zoom,
      ];
      for (const part of parts)
        if (meets(part, left, top, right, bottom)) drawPart(context, part, camera);
    },

    pick(x, y, slack, { zoom }) {
      const reach = slack + layer.radius / zoom;
      let nearest: { part: Part; distance: number } | undefined;
      for (const part of parts) {
        if (!meets(part, x - reach, y - reach, x + reach, y + reach)) continue;
        // A polygon counts as far as can be, so that a point or a line on it wins.
        const inside = (): number => (holds(part, x, y) ? reach : Infinity);
        const distance = part.dimension === POLYGON ? inside() : distanceTo(part, x, y);
        if (distance <= (nearest?.distance ?? reach)) nearest = { part, distance };
      }
      return nearest && hitOf(nearest.part);
    },
  };
}

export async function imageLayer(layer: PageImage, page: PageData): Promise<LiveLayer> {
  const { width, height, columns } = layer;
  const image = new Image();
  await new Promise((resolve) => Object.assign(image, { onload: resolve, src: layer.url }));
  const packed = Uint8Array.from(atob(layer.values), (character) => character.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate'));
  const bytes = await new Response(stream).arrayBuffer();
  const isSingle = bytes.byteLength === 4 * width * height * columns.length;
  const values = isSingle ? new Float32Array(bytes) : new Float64Array(bytes);
  const textOf = (value: number): string =>
    String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  return {
    draw(context, { x, y, zoom }) {
      context.imageSmoothingEnabled = page.width * zoom < width;
      context.drawImage(image, x, y, page.width * zoom, page.height * zoom);
    },

    pick(x, y) {
      const column = Math.floor((x / page.width) * width);
      const row = Math.floor((y / page.height) * height);
      if (column < 0 || column >= width || row < 0 || row >= height) return undefined;
      const found = columns.map((_, band) => values[(band * height + row) * width + column]);
      if (found.every(Number.isNaN)) return undefined;
      return { cells: found.map((value) => (Number.isNaN(value) ? null : textOf(value))) };
    },
  };
}
