// Features as SVG paths, with no more detail than the picture's pixels can show.
import { Dimension, type GeometryColumn } from '../../vector/geometry/layout.js';
import { partBounds, type FeatureLayer, type Pen } from './feature-layer.js';
import { element } from './markup.js';
import { toHex } from './ramps.js';
import { shiftsOf, type View } from './view.js';

export interface Canvas {
  readonly view: View;
  readonly width: number;
  readonly height: number;
  /** Device pixels for each of the canvas. */
  readonly scale: number;
}

/** Paths are in whole tenths of a pixel, which keeps their text short. */
const UNITS = 10;
/** Of more features than this, those of one colour are drawn together, and so out of order. */
const MOST_IN_ORDER = 5000;
const MARKS = ['area', 'line', 'speck', 'dot'] as const;
type Mark = (typeof MARKS)[number];

/** A ring in canvas units, without the vertices that fall on the one before. */
function ringOnCanvas(
  geometries: GeometryColumn,
  ring: number,
  shift: number,
  canvas: Canvas,
): number[] {
  const { ringVertices, xy } = geometries;
  const [west, south, east, north] = canvas.view.bounds;
  const across = (UNITS * canvas.width) / (east - west);
  const down = (UNITS * canvas.height) / (north - south);
  const near = (0.4 * UNITS) / canvas.scale;
  const points: number[] = [];
  for (let i = 2 * ringVertices[ring], end = 2 * ringVertices[ring + 1]; i < end; i += 2) {
    const x = Math.round((xy[i] + shift - west) * across);
    const y = Math.round((north - xy[i + 1]) * down);
    const step = Math.abs(x - points[points.length - 2]) + Math.abs(y - points[points.length - 1]);
    if (!(step < near) || (i === end - 2 && step > 0)) points.push(x, y);
  }
  return points;
}

function isClockwise(points: readonly number[]): boolean {
  let area = 0;
  for (let i = 0, last = points.length - 2; i < points.length; last = i, i += 2) {
    area += (points[i] - points[last]) * (points[i + 1] + points[last + 1]);
  }
  return area < 0;
}

function pathText(points: readonly number[], isReversed: boolean = false): string {
  const [first, step] = isReversed ? [points.length - 2, -2] : [0, 2];
  const moves: number[] = [];
  for (let i = first + step; i >= 0 && i < points.length; i += step) {
    moves.push(points[i] - points[i - step], points[i + 1] - points[i + 1 - step]);
  }
  return `M${points[first]} ${points[first + 1]}l${moves.join(' ') || '0 0'}`;
}

function circleText(x: number, y: number, radius: number): string {
  const r = Math.round(UNITS * radius);
  return `M${x - r} ${y}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0z`;
}

/** A triangle whose tip is the line's end, aimed from a vertex far enough back to be steady. */
function arrowText(points: readonly number[], lineWidth: number): string {
  const size = UNITS * (5 + 2.4 * lineWidth);
  const [x, y] = points.slice(-2);
  let from = points.length - 2;
  while (from > 0 && Math.hypot(x - points[from], y - points[from + 1]) < size) from -= 2;
  const length = Math.hypot(x - points[from], y - points[from + 1]);
  if (length < size / 2) return '';
  const [dx, dy] = [(size * (x - points[from])) / length, (size * (y - points[from + 1])) / length];
  const corner = (back: number, side: number): number[] =>
    [x - back * dx + side * dy, y - back * dy - side * dx].map(Math.round);
  return `${pathText([...corner(-0.3, 0), ...corner(0.7, 0.42), ...corner(0.7, -0.42)])}z`;
}

function marksOf(
  geometries: GeometryColumn,
  part: number,
  shift: number,
  pen: Pen,
  canvas: Canvas,
): [Mark, string][] {
  const { partRings, dimensions } = geometries;
  const first = ringOnCanvas(geometries, partRings[part], shift, canvas);
  const [x, y] = first;
  if (dimensions[part] === Dimension.Point) {
    const snap = (value: number): number =>
      pen.radius > 1 ? value : UNITS * Math.round(value / UNITS);
    return [['dot', circleText(snap(x), snap(y), pen.radius)]];
  }
  if (dimensions[part] === Dimension.Line) {
    const line: [Mark, string] = ['line', pathText(first)];
    if (!pen.arrows) return [line];
    return [line, ['dot', circleText(x, y, pen.lineWidth + 1) + arrowText(first, pen.lineWidth)]];
  }
  const pixel = Math.round(UNITS / canvas.scale);
  if (first.every((value, i) => Math.abs(value - first[i % 2]) < pixel)) {
    const [left, top] = [x, y].map((value) => pixel * Math.floor(value / pixel));
    return [['speck', `M${left} ${top}h${pixel}v${pixel}h${-pixel}z`]];
  }
  // Shells turn one way and holes the other, so that features in one path add up.
  let text = `${pathText(first, !isClockwise(first))}z`;
  for (let ring = partRings[part] + 1; ring < partRings[part + 1]; ring++) {
    const hole = ringOnCanvas(geometries, ring, shift, canvas);
    if (hole.length > 4) text += `${pathText(hole, isClockwise(hole))}z`;
  }
  return [['area', text]];
}

function pathElement(mark: Mark, color: number, d: string, pen: Pen): string {
  const own = toHex(color);
  const outline = pen.outline === null ? undefined : toHex(pen.outline);
  const stroked = (fill: string, stroke: string | undefined, width: number): string =>
    element('path', { fill, stroke, 'stroke-width': stroke && UNITS * width }).replace(
      '/>',
      ` d="${d}"/>`,
    );
  if (mark === 'line') return stroked('none', own, pen.lineWidth);
  if (mark === 'speck') return stroked(own, undefined, 0);
  if (mark === 'dot') return stroked(own, pen.radius > 2 ? outline : undefined, 0.7);
  if (!pen.fill) return stroked('none', own, pen.edgeWidth);
  // With no edge at all, the background would show between neighbours.
  return outline ? stroked(own, outline, pen.edgeWidth) : stroked(own, own, 0.4);
}

export function shapesSvg(
  { geometries, colors, pen }: Pick<FeatureLayer, 'geometries' | 'colors' | 'pen'>,
  canvas: Canvas,
): string {
  const { rowParts } = geometries;
  const inOrder = colors.length <= MOST_IN_ORDER;
  // For each mark and colour, or feature, the distinct pieces of its path.
  const paths = new Map(MARKS.map((mark) => [mark, new Map<number, Set<string>>()]));
  for (let row = 0; row < colors.length; row++) {
    const key = inOrder ? row : colors[row];
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      for (const shift of shiftsOf(canvas.view, partBounds(geometries, part))) {
        for (const [mark, text] of marksOf(geometries, part, shift, pen, canvas)) {
          const ofMark = paths.get(mark)!;
          ofMark.set(key, (ofMark.get(key) ?? new Set<string>()).add(text));
        }
      }
    }
  }
  const elements = MARKS.flatMap((mark) =>
    [...paths.get(mark)!].map(([key, pieces]) =>
      pathElement(mark, inOrder ? colors[key] : key, [...pieces].join(''), pen),
    ),
  );
  const attributes = {
    transform: `scale(${1 / UNITS})`,
    opacity: pen.opacity < 1 ? pen.opacity : undefined,
    'stroke-linejoin': 'round',
    'stroke-linecap': 'round',
  };
  return element('g', attributes, elements.join('\n'));
}
