import { orient2d } from 'robust-predicates';
import type { EdgeList } from '../../src/dcel/structure/edge-list.js';

function demand(holds: boolean, what: string) {
  if (!holds) throw new Error(`Broken edge list: ${what}`);
}

/** The one checker of the structure. It shares no code with what it checks. */
export function checkEdgeList(list: EdgeList, faceCount: number) {
  const { xy, origins, next, faces } = list;
  const at = (vertex: number) => [xy[2 * vertex], xy[2 * vertex + 1]];
  const side = (a, b, c) =>
    -Math.sign(
      orient2d(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1]),
    );
  const less = (a, b) => (xy[2 * a] - xy[2 * b] || xy[2 * a + 1] - xy[2 * b + 1]) < 0;
  const vertexCount = xy.length / 2;
  const halves = [...origins.keys()];

  const places = new Set(Array.from({ length: vertexCount }, (_, vertex) => String(at(vertex))));
  demand(places.size === vertexCount, 'two vertices coincide');
  demand(
    new Set(halves.map((h) => `${origins[h]} ${origins[h ^ 1]}`)).size === halves.length,
    'an edge repeats',
  );
  demand(new Set(next).size === halves.length, '`next` is no permutation');
  for (const half of halves) {
    demand(origins[next[half]] === origins[half ^ 1], '`next` does not begin where its twin does');
    demand(faces[next[half]] === faces[half], 'a cycle has two faces');
  }

  const edges = halves
    .filter((half) => less(origins[half], origins[half ^ 1]))
    .map((h) => [origins[h], origins[h ^ 1]]);
  edges.sort(([a], [b]) => xy[2 * a] - xy[2 * b]);
  const inside = (a, b, v) => less(a, v) && less(v, b) && side(a, b, v) === 0;
  edges.forEach(([a, b], i) => {
    for (let j = i + 1; j < edges.length && xy[2 * edges[j][0]] <= xy[2 * b]; j++) {
      const [c, d] = edges[j];
      demand(
        side(a, b, c) * side(a, b, d) >= 0 || side(c, d, a) * side(c, d, b) >= 0,
        'two edges cross',
      );
      demand(
        !inside(a, b, c) && !inside(a, b, d) && !inside(c, d, a) && !inside(c, d, b),
        'a vertex is inside an edge',
      );
    }
  });

  const groups = Array.from({ length: vertexCount }, (_, vertex) => vertex);
  const groupOf = (v) => {
    while (groups[v] !== v) v = groups[v] = groups[groups[v]];
    return v;
  };
  for (const [a, b] of edges) groups[groupOf(a)] = groupOf(b);
  const components = groups.filter((group, vertex) => group === vertex).length;
  demand(vertexCount - edges.length + faceCount === 1 + components, "Euler's formula fails");

  // Each bounded face has one outer cycle, and each of its holes lies in that and in no smaller one.
  const cycles: { face: number; vertices: number[]; least: number; isOuter: boolean }[] = [];
  const seen = new Set<number>();
  for (const start of halves) {
    const cycle: number[] = [];
    for (let half = start; !seen.has(half); half = next[half]) {
      seen.add(half);
      cycle.push(half);
    }
    if (cycle.length === 0) continue;
    const vertices = cycle.map((half) => origins[half]);
    const least = vertices.reduce((a, b) => (less(b, a) ? b : a));
    const isOuter = cycle.every(
      (h) => origins[h ^ 1] !== least || side(origins[h], least, origins[next[h] ^ 1]) > 0,
    );
    cycles.push({ face: faces[start], vertices, least, isOuter });
  }
  const outers = cycles.filter((cycle) => cycle.isOuter);
  demand(
    new Set(outers.map((c) => c.face).filter(Boolean)).size === faceCount - 1,
    'a face has no outer cycle',
  );
  demand(outers.length === faceCount - 1, 'a face has two outer cycles');
  const holds = ({ vertices }, v) =>
    vertices.filter((a, i) => {
      const b = vertices[(i + 1) % vertices.length];
      const rises = xy[2 * b + 1] > xy[2 * v + 1];
      return xy[2 * a + 1] > xy[2 * v + 1] !== rises && side(a, b, v) === (rises ? 1 : -1);
    }).length %
      2 ===
    1;
  for (const { face, least } of cycles.filter((cycle) => !cycle.isOuter)) {
    const around = outers.filter(
      (outer) => groupOf(outer.least) !== groupOf(least) && holds(outer, least),
    );
    const innermost = around.sort((a, b) => (less(a.least, b.least) ? 1 : -1))[0];
    demand(face === (innermost?.face ?? 0), 'a hole is in the wrong face');
  }
}
