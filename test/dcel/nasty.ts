// Seeded layers of the kinds that break overlays. All lie in about 0..10 before they are moved.
import { seededRandom } from '../support/random.js';
import { boxRing, polygon } from './shapes.js';

type Ring = number[][];
type Layer = Ring[][];
type Random = () => number;

const times = <Item>(count: number, make: (i: number) => Item) =>
  Array.from({ length: count }, (_, i) => make(i));
const closed = (ring: Ring) => [...ring, ring[0]];
const whole = (random: Random, below: number) => Math.floor(random() * below);
const moved = (layer: Layer, move: (point: number[]) => number[]) =>
  layer.map((rings) => rings.map((ring) => closed(ring.slice(0, -1).map(move))));

function star(random: Random, x: number, y: number, radius: number, corners: number) {
  return closed(
    times(corners, (i) => {
      const angle = (2 * Math.PI * (i + 0.4 * random())) / corners;
      const reach = radius * (0.6 + 0.4 * random());
      return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
    }),
  );
}

const stars = (random: Random): Layer =>
  times(5, () => {
    const [x, y] = [2 + 6 * random(), 2 + 6 * random()];
    return [star(random, x, y, 3, 9), star(random, x, y, 1, 5)];
  });

function coverage(random: Random): Layer {
  const nodes = times(6, (i) => times(6, (j) => [2 * i + random() - 0.5, 2 * j + random() - 0.5]));
  return times(25, (k) => {
    const [i, j] = [k % 5, Math.floor(k / 5)];
    return [closed([nodes[i][j], nodes[i + 1][j], nodes[i + 1][j + 1], nodes[i][j + 1]])];
  });
}

const latticeBoxes = (random: Random): Layer =>
  times(7, () => {
    const [x, y] = [whole(random, 8), whole(random, 8)];
    return [boxRing(x, y, x + 1 + whole(random, 4), y + 1 + whole(random, 4))];
  });

const latticeRings = (random: Random, count: number, corners: number): Layer =>
  times(count, () => [closed(times(corners, () => [whole(random, 11), whole(random, 11)]))]);

/** Thin triangles whose long sides all but meet in one point. */
const fan = (random: Random): Layer =>
  times(6, () => {
    const angle = Math.PI * random();
    const end = (turn, reach) => [
      5.1 + reach * Math.cos(angle + turn),
      4.9 + reach * Math.sin(angle + turn),
    ];
    return [closed([end(0, 4), end(0, -3.3), end(0.3, 4)])];
  });

const islands = (random: Random): Layer => [
  [
    boxRing(-1, -1, 11, 11),
    ...times(9, (i) =>
      boxRing(
        1 + 3 * (i % 3),
        1 + 3 * Math.floor(i / 3),
        3 + 3 * (i % 3),
        3 + 3 * Math.floor(i / 3),
      ),
    ),
  ],
  ...times(25, () => [star(random, 10 * random(), 10 * random(), 0.3, 4)]),
];

const rotation =
  (angle: number) =>
  ([x, y]: number[]) => [
    5 + (x - 5) * Math.cos(angle) - (y - 5) * Math.sin(angle),
    5 + (x - 5) * Math.sin(angle) + (y - 5) * Math.cos(angle),
  ];

/** `hair` is from a fraction of a step between doubles to some hundreds of steps. */
const KINDS: Record<string, (random: Random, hair: number) => Layer[]> = {
  stars: (random) => [stars(random), stars(random)],
  islands: (random) => [islands(random), islands(random)],
  boxes: (random) => [latticeBoxes(random), latticeBoxes(random)],
  lattice: (random) => [latticeRings(random, 5, 3), latticeRings(random, 5, 3)],
  tangles: (random) => [latticeRings(random, 2, 9), latticeRings(random, 2, 9)],
  fans: (random) => [fan(random), fan(random)],
  rotatedLattice(random) {
    const turn = rotation(random());
    return [moved(latticeBoxes(random), turn), moved(latticeBoxes(random), turn)];
  },
  shifted(random, hair) {
    const layer = coverage(random);
    return [layer, moved(layer, ([x, y]) => [x + hair, y + hair / 3])];
  },
  rotatedCopies(random, hair) {
    const layer = stars(random).slice(0, 2);
    const copies = (first: number) =>
      times(3, (i) => moved(layer, rotation((first + i) * hair))).flat();
    return [copies(0), copies(3)];
  },
  jittered(random, hair) {
    const layer = coverage(random);
    const jitter = (point: number[]) => point.map((value) => value + hair * (random() - 0.5));
    return [moved(layer, jitter), moved(layer, jitter)];
  },
};

export const NASTY_KINDS = Object.keys(KINDS);

const PLACES = [
  [0, 1],
  [5e6, 1],
  [-1e9, 100],
  [0, 1e-9],
  [123.456, 1e-3],
];

export function nastyLayers(kind: string, seed: number) {
  const random = seededRandom(seed * 7919 + NASTY_KINDS.indexOf(kind));
  const [offset, scale] = PLACES[seed % PLACES.length];
  const step = (Math.abs(offset) / scale + 10) * 2 ** -52;
  const place = (point: number[]) => point.map((value) => offset + scale * value);
  const layers = KINDS[kind](random, step * 2 ** (10 * random() - 2));
  return {
    layers: layers.map((layer) => moved(layer, place).map((rings) => polygon(...rings))),
    probes: times(30, () => place([12 * random() - 1, 12 * random() - 1])),
    scale,
    /** What rounding and snapping may do to an area. */
    areaError: 2000 * step * scale ** 2,
  };
}
