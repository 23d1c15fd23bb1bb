import geographiclib from 'geographiclib-geodesic';
import initGeos from 'geos-wasm';

export const WGS84 = geographiclib.Geodesic.WGS84;
export const geos = await initGeos({
  noticeHandler: () => undefined,
  errorHandler: () => undefined,
});
const reader = geos.GEOSGeoJSONReader_create();
const cell = geos.Module._malloc(8);

/** A GEOS geometry. None is ever freed: a test file makes few. */
export function shape(geometry): number {
  const json = JSON.stringify(geometry);
  const text = geos.Module._malloc(json.length + 1);
  geos.Module.stringToUTF8(json, text, json.length + 1);
  const made = geos.GEOSGeoJSONReader_readGeometry(reader, text);
  geos.Module._free(text);
  return made;
}

/** Calls a GEOS function that gives its number through a pointer. */
export function measure(name: string, ...shapes: number[]): number {
  geos[`GEOS${name}`](...shapes, cell);
  return geos.Module.getValue(cell, 'double');
}

export const isValid = (geometry) => geos.GEOSisValid(shape(geometry)) === 1;
export const multi = (type, ...coordinates) => ({ type: `Multi${type}`, coordinates });
export const geometriesOf = async (frame) => (await frame.toRows()).map((row) => row.geometry);
export const pairsOf = async (frame) => (await frame.toRows()).map((row) => [row.id, row.id_2]);
export const verticesOf = ({ coordinates }): number[][] => {
  const flat = coordinates.flat(3);
  return flat.flatMap((x, i) => (i % 2 === 0 ? [[x, flat[i + 1]]] : []));
};
export const metresBetween = ([x1, y1], [x2, y2]) => WGS84.Inverse(y1, x1, y2, x2).s12;

export async function areasOf(frame): Promise<number[]> {
  return (await frame.withColumn('size', 'area(geometry)').toRows()).map((row) => row.size);
}

/** Valid geometries of every type on a small lattice, where they touch in every way. */
export function latticeGeometries(random: () => number, count: number, size = 6) {
  const whole = (below) => Math.floor(random() * below);
  const position = () => [whole(size), whole(size)];
  const path = (length) => Array.from({ length }, position);
  const closed = (ring) => [...ring, ring[0]];
  const rectangle = ([x, y] = position(), width = 1 + whole(3), height = 1 + whole(3)) =>
    closed([
      [x, y],
      [x + width, y],
      [x + width, y + height],
      [x, y + height],
    ]);
  const makers = [
    () => ['Point', position()],
    () => ['MultiPoint', path(2 + whole(2))],
    () => ['LineString', path(2 + whole(3))],
    () => ['LineString', closed(path(3))],
    () => ['MultiLineString', [path(2), path(2 + whole(2))]],
    () => ['Polygon', [closed(path(3 + whole(3)))]],
    () => ['Polygon', [rectangle()]],
    () => ['Polygon', [rectangle([whole(2), whole(2)], size - 2, size - 1), closed(path(3))]],
    () => ['MultiPolygon', [[rectangle()], [closed(path(3))]]],
  ];
  return Array.from({ length: count }, (_, i) => {
    for (;;) {
      const [type, coordinates] = makers[i % makers.length]();
      if (isValid({ type, coordinates })) return { type, coordinates };
    }
  });
}

/** A winding line. */
export function wander(random: () => number, [x, y]: number[], steps: number, stride: number) {
  let heading = random() * 7;
  return Array.from({ length: steps }, () => {
    heading += (random() - 0.5) * 2;
    const length = stride * (0.1 + random());
    return [(x += length * Math.cos(heading)), (y += length * Math.sin(heading))];
  });
}

/** A ring with a ragged edge. */
export function blob(random: () => number, [x, y]: number[], count: number, radius: number) {
  const ring = Array.from({ length: count }, (_, i) => {
    const [angle, reach] = [(2 * Math.PI * i) / count, radius * (0.5 + random() / 2)];
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
  return [...ring, ring[0]];
}
