// Small geometries, and measures of them that share no code with the library.

export const polygon = (...rings: number[][][]) => ({
  type: 'Polygon' as const,
  coordinates: rings,
});
export const line = (...coordinates: number[][]) => ({ type: 'LineString' as const, coordinates });
export const point = (x: number, y: number) => ({ type: 'Point' as const, coordinates: [x, y] });

/** Points from x, y, x, y and so on. */
export const points = (...values: number[]) =>
  Array.from({ length: values.length / 2 }, (_, i) => values.slice(2 * i, 2 * i + 2));
export const boxRing = (x1, y1, x2, y2) => points(x1, y1, x2, y1, x2, y2, x1, y2, x1, y1);
export const box = (x1, y1, x2, y2) => polygon(boxRing(x1, y1, x2, y2));

function partsOf(geometry, type: string) {
  if (geometry?.type === 'GeometryCollection')
    return geometry.geometries.flatMap((g) => partsOf(g, type));
  if (geometry?.type === `Multi${type}`) return geometry.coordinates;
  return geometry?.type === type && geometry.coordinates.length > 0 ? [geometry.coordinates] : [];
}

export const polygonsOf = (geometry): number[][][][] => partsOf(geometry, 'Polygon');
export const linesOf = (geometry): number[][][] => partsOf(geometry, 'LineString');

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

const sidesOf = (path: number[][]) => path.slice(1).map((end, i) => [path[i], end]);

export function signedArea(ring: number[][]) {
  const [x, y] = ring[0];
  return sum(sidesOf(ring).map(([a, b]) => (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y))) / 2;
}

export const areaOf = (geometry) =>
  sum(
    polygonsOf(geometry).flatMap((rings) =>
      rings.map((ring, i) => (i ? -1 : 1) * Math.abs(signedArea(ring))),
    ),
  );

export const lengthOf = (geometry) =>
  sum(
    linesOf(geometry)
      .flatMap(sidesOf)
      .map(([a, b]) => Math.hypot(b[0] - a[0], b[1] - a[1])),
  );

export const totalArea = (rows) => sum(rows.map((row) => areaOf(row.geometry)));
export const totalLength = (rows) => sum(rows.map((row) => lengthOf(row.geometry)));

/** Whether a shell winds around the point and none of its holes does. */
export function covers(geometry, [x, y]: number[]) {
  const winds = (ring) =>
    sum(
      sidesOf(ring).map(([a, b]) => {
        if (a[1] > y === b[1] > y) return 0;
        return a[0] - x + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]) > 0
          ? Math.sign(b[1] - a[1])
          : 0;
      }),
    ) !== 0;
  return polygonsOf(geometry).some(([shell, ...holes]) => winds(shell) && !holes.some(winds));
}
