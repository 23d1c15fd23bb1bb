// The first rows as a table for a notebook, with thumbnails of tiles and sketches of geometries.
import type { Job } from '../../engine/job.js';
import type { TileColumn } from '../../raster/tile-column.js';
import { takeColumn } from '../../table/column.js';
import type { Field, Schema } from '../../table/schema.js';
import { columnOf, type Table } from '../../table/table.js';
import { crsLabel, type Crs } from '../../vector/crs/crs.js';
import type { GeometryField } from '../../vector/geometry/column.js';
import type { GeometryColumn } from '../../vector/geometry/layout.js';
import { unwrap } from '../../vector/geometry/unwrap.js';
import { globeOf } from '../../vector/measure/globe.js';
import { cellTexts } from '../text-table.js';
import { partBounds, type Pen } from './feature-layer.js';
import { element, escapeText, shortened } from './markup.js';
import { formatCount } from './quantities.js';
import { DISTINCT_COLORS } from './ramps.js';
import { shapesSvg } from './shapes-svg.js';
import { thumbnailsOf } from './thumbnails.js';
import { shapeOf, viewOf } from './view.js';

const LONGEST_CELL = 120;
const SKETCH_SIDE = 40;
const FAINT = 'opacity:.6;font-weight:normal;font-size:90%';
const PEN: Pen = {
  fill: true,
  outline: 0x56b4e9,
  edgeWidth: 0.6,
  lineWidth: 1.4,
  radius: 2,
  arrows: false,
  opacity: 1,
};

function sketch(column: GeometryColumn, row: number, crs: Crs | null): string {
  const one = takeColumn<GeometryColumn>(column, Int32Array.of(row));
  const geometries = unwrap(one, globeOf(crs), () => undefined);
  const boxes = Array.from(geometries.dimensions, (_, part) => partBounds(geometries, part));
  const view = viewOf(crs, boxes, 0.08);
  const shape = shapeOf(view) || 1;
  const [width, height] = [Math.min(1, shape), Math.min(1, 1 / shape)].map((x) => x * SKETCH_SIDE);
  const colors = Int32Array.of(DISTINCT_COLORS[0]);
  const shapes = shapesSvg({ geometries, colors, pen: PEN }, { view, width, height, scale: 1 });
  const viewBox = [(width - SKETCH_SIDE) / 2, (height - SKETCH_SIDE) / 2, SKETCH_SIDE, SKETCH_SIDE];
  const root = { xmlns: 'http://www.w3.org/2000/svg', viewBox: viewBox.join(' ') };
  // Jupyter strips inline SVG from a notebook that it does not trust, and keeps images.
  const src = `data:image/svg+xml;base64,${btoa(element('svg', root, shapes))}`;
  const style = 'vertical-align:middle;margin:0 6px 0 0;display:inline';
  return element('img', { src, alt: '', width: SKETCH_SIDE, height: SKETCH_SIDE, style });
}

const faint = (text: string): string => element('span', { style: FAINT }, escapeText(text));

async function cellsOf(field: Field, table: Table, job: Job): Promise<string[]> {
  const column = columnOf(table, field.name);
  const texts = cellTexts(column, table.rowCount);
  const thumbnails = field.type === 'tile' ? await thumbnailsOf(column as TileColumn, job) : [];
  return texts.map((text, row) => {
    if (text === null) return faint('null');
    const thumbnail = thumbnails.at(row);
    if (thumbnail) {
      const { src, width, height, range } = thumbnail;
      const style = 'image-rendering:pixelated;background:#8882;display:block;margin:0 0 2px';
      return element('img', { src, width, height, alt: text, title: text, style }) + faint(range);
    }
    if (field.type !== 'geometry') return escapeText(shortened(text, LONGEST_CELL));
    return sketch(column as GeometryColumn, row, (field as GeometryField).crs) + faint(text);
  });
}

function crsNote(schema: Schema, table: Table): string[] {
  const all = schema.flatMap((field): (Crs | null)[] => {
    if (field.type === 'geometry') return [(field as GeometryField).crs];
    if (field.type !== 'tile') return [];
    const { refs } = columnOf<TileColumn>(table, field.name);
    return refs.flatMap((ref) => (ref ? [ref.scene.grid.crs] : []));
  });
  return [...new Set(all.map((crs) => (crs ? crsLabel(crs) : 'no CRS')))];
}

export async function htmlTable(
  schema: Schema,
  table: Table,
  more: boolean,
  job: Job,
): Promise<string> {
  const columns: string[][] = [];
  for (const field of schema) columns.push(await cellsOf(field, table, job));
  // Without these classes, Jupyter would typeset the text between two dollar signs.
  const root = { class: 'geoframes tex2jax_ignore mathjax_ignore', style: 'overflow-x:auto' };
  const cell = (tag: string, { type }: Field, content: string): string => {
    const wrap = type === 'string' || type === 'object' ? 'normal' : 'nowrap';
    const side = type === 'number' || type === 'bigint' ? 'right' : 'left';
    return element(
      tag,
      { style: `text-align:${side};vertical-align:middle;padding:3px 8px;white-space:${wrap}` },
      content,
    );
  };
  const head = schema.map((field) =>
    cell('th', field, `${escapeText(field.name)}<br>${faint(field.type)}`),
  );
  const rows = Array.from({ length: table.rowCount }, (_, row) =>
    element('tr', {}, schema.map((field, i) => cell('td', field, columns[i][row])).join('')),
  );
  const counted = (count: number, noun: string): string =>
    `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
  const notes = [
    (more ? 'The first ' : '') + counted(table.rowCount, 'row'),
    counted(schema.length, 'column'),
    ...crsNote(schema, table),
  ];
  const body = `<thead><tr>${head.join('')}</tr></thead><tbody>${rows.join('\n')}</tbody>`;
  return element('div', root, `<table>${body}</table><div>${faint(notes.join(' · '))}</div>`);
}
