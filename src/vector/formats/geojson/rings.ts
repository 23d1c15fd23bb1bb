import type { Geometry, Position } from '../../geometry/geojson-types.js';

function conformRing(ring: Position[], index: number): void {
  const [x0, y0] = ring[0];
  const last = ring[ring.length - 1];
  if (last[0] !== x0 || last[1] !== y0) ring.push([...ring[0]]);
  let area = 0;
  for (let i = 2; i < ring.length; i++) {
    area += (ring[i - 1][0] - x0) * (ring[i][1] - y0) - (ring[i][0] - x0) * (ring[i - 1][1] - y0);
  }
  if (index === 0 ? area < 0 : area > 0) ring.reverse();
}

/** Closes rings and winds them as RFC 7946 asks, in place: shells counter-clockwise, holes not. */
export function conformRings(geometry: Geometry): void {
  if (geometry.type === 'Polygon') geometry.coordinates.forEach(conformRing);
  else if (geometry.type === 'GeometryCollection') geometry.geometries.forEach(conformRings);
  else if (geometry.type === 'MultiPolygon') {
    for (const rings of geometry.coordinates) rings.forEach(conformRing);
  }
}
