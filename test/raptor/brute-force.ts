// Which pixels a geometry has, decided pixel by pixel, with none of the join's code. Geometry is in
// pixel space, where y grows downwards.

const edgesOf = (path) => path.slice(1).map((to, i) => [path[i], to]);

function partsOf(geometry) {
  const { type, coordinates } = geometry;
  if (type === 'GeometryCollection') return geometry.geometries.flatMap(partsOf);
  return type.startsWith('Multi')
    ? coordinates.map((part) => ({ type: type.slice(5), coordinates: part }))
    : [geometry];
}

/** Even-odd, for a point moved a hair to the left and, less, upwards. */
function isInside(rings, x, y) {
  const crossings = rings.flatMap(edgesOf).filter(([a, b]) => {
    const [upper, lower] = a[1] < b[1] ? [a, b] : [b, a];
    if (!(upper[1] < y && y <= lower[1])) return false;
    return (lower[0] - upper[0]) * (y - upper[1]) < (x - upper[0]) * (lower[1] - upper[1]);
  });
  return crossings.length % 2 === 1;
}

/** The share of an edge inside a pixel. With `ownsBorder`, its left and top borders are inside. */
function shareInside([a, b], corner, ownsBorder) {
  let [enter, leave] = [0, 1];
  for (const axis of [0, 1]) {
    const [from, step] = [a[axis] - corner[axis], b[axis] - a[axis]];
    if (step === 0) {
      if (from < 0 || from >= 1 || (from === 0 && !ownsBorder)) return 0;
    } else {
      enter = Math.max(enter, Math.min(-from / step, (1 - from) / step));
      leave = Math.min(leave, Math.max(-from / step, (1 - from) / step));
    }
  }
  return Math.max(0, leave - enter);
}

const lengthOf = ([a, b]) => Math.hypot(b[0] - a[0], b[1] - a[1]);

function meetsCrosshair([a, b], corner) {
  return [0, 1].some((axis) => {
    const other = 1 - axis;
    const [from, to] = [a[axis] - corner[axis] - 0.5, b[axis] - corner[axis] - 0.5];
    if (from * to > 0) return false;
    const along =
      from === to
        ? [a[other], b[other]]
        : [a[other] + (from * (b[other] - a[other])) / (from - to)];
    return Math.max(...along) >= corner[other] && Math.min(...along) < corner[other] + 1;
  });
}

/** The area of a union of even-odd polygons in a pixel, by upright slabs in which no edges cross. */
function areaInside(polygons, [left, top]) {
  const edges = polygons
    .flat()
    .flatMap(edgesOf)
    .filter(
      ([a, b]) => a[0] !== b[0] && Math.min(a[0], b[0]) < left + 1 && Math.max(a[0], b[0]) > left,
    );
  if (
    !polygons
      .flat()
      .flatMap(edgesOf)
      .some((edge) => shareInside(edge, [left, top], false) > 0)
  )
    return +polygons.some((rings) => isInside(rings, left + 0.5, top + 0.5));
  const all = [
    ...edges,
    [
      [left, top],
      [left + 1, top],
    ],
    [
      [left, top + 1],
      [left + 1, top + 1],
    ],
  ];
  const yOf = ([a, b], x) => a[1] + ((x - a[0]) * (b[1] - a[1])) / (b[0] - a[0]);
  const cuts = all.flat().map(([x]) => x);
  for (const p of all) {
    for (const q of all) {
      const [before, after] = [yOf(p, left) - yOf(q, left), yOf(p, left + 1) - yOf(q, left + 1)];
      if (before * after < 0) cuts.push(left + before / (before - after));
    }
  }
  const xs = [...new Set(cuts)].filter((x) => x >= left && x <= left + 1).sort((a, b) => a - b);
  return edgesOf(xs).reduce((area, [from, to]) => {
    const x = (from + to) / 2;
    const ys = all
      .map((edge) => Math.min(Math.max(yOf(edge, x), top), top + 1))
      .sort((a, b) => a - b);
    const covered = edgesOf(ys).filter(
      ([a, b]) => a < b && polygons.some((rings) => isInside(rings, x, (a + b) / 2)),
    );
    return area + (to - from) * covered.reduce((height, [a, b]) => height + b - a, 0);
  }, 0);
}

function weightOf(geometry, rule, corner) {
  const of = (type) =>
    partsOf(geometry)
      .filter((part) => part.type === type)
      .map((part) => part.coordinates);
  const [polygons, points] = [of('Polygon'), of('Point')];
  const lineEdges = of('LineString')
    .flatMap(edgesOf)
    .filter((edge) => lengthOf(edge) > 0);
  if (points.some(([x, y]) => Math.floor(x) === corner[0] && Math.floor(y) === corner[1])) return 1;
  if (rule === 'fraction') {
    const length = lineEdges.reduce(
      (sum, edge) => sum + lengthOf(edge) * shareInside(edge, corner, true),
      0,
    );
    return !geometry.type.endsWith('LineString')
      ? Math.min(1, length + areaInside(polygons, corner))
      : length;
  }
  if (polygons.some((rings) => isInside(rings, corner[0] + 0.5, corner[1] + 0.5))) return 1;
  if (rule === 'center') return +lineEdges.some((edge) => meetsCrosshair(edge, corner));
  const outline = polygons
    .flat()
    .flatMap(edgesOf)
    .filter((edge) => lengthOf(edge) > 0);
  return +(
    lineEdges.some((edge) => shareInside(edge, corner, true) > 0) ||
    outline.some((edge) => shareInside(edge, corner, false) > 0)
  );
}

/** The weight of every pixel, row by row. */
export function bruteForceWeights(geometry, rule, width, height) {
  return Array.from({ length: width * height }, (_, i) =>
    weightOf(geometry, rule, [i % width, Math.floor(i / width)]),
  );
}

/** The statistics of values with weights, straight from their definitions. NaN is missing. */
export function bruteForceStats(values, weights, weighted) {
  const all = Array.from(values, (value, i) => ({ value, weight: weights[i] })).filter(
    ({ weight }) => weight > 1e-12,
  );
  const valid = all.filter(({ value }) => !Number.isNaN(value));
  const total = (items, term) =>
    items.reduce((sum, item) => sum + item.weight * term(item.value), 0);
  const count = total(valid, () => 1);
  const missing = total(all, (value) => +Number.isNaN(value));
  if (valid.length === 0)
    return {
      count,
      missing,
      sum: null,
      variance: null,
      min: null,
      max: null,
      median: null,
      p90: null,
      variety: 0,
      first: null,
      last: null,
      histogram: {},
    };
  const sum = total(valid, (value) => value);
  const sorted = valid.toSorted((a, b) => a.value - b.value);
  const quantile = (share) => {
    let reached = 0;
    if (weighted)
      return sorted.find(({ weight }) => (reached += weight) >= share * count - 1e-10).value;
    const at = share * (count - 1);
    return (
      sorted[Math.floor(at)].value +
      (at % 1) * (sorted[Math.ceil(at)].value - sorted[Math.floor(at)].value)
    );
  };
  const histogram = {};
  for (const { value, weight } of valid) histogram[value] = (histogram[value] ?? 0) + weight;
  return {
    count,
    missing,
    sum,
    variance: total(valid, (value) => (value - sum / count) ** 2) / count,
    min: sorted[0].value,
    max: sorted.at(-1).value,
    median: quantile(0.5),
    p90: quantile(0.9),
    variety: Object.keys(histogram).length,
    first: valid[0].value,
    last: valid.at(-1).value,
    histogram,
  };
}
