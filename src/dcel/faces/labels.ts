// Labels faces by a tour from the unbounded one, counting how often each ring winds around the
// current face. The counts are also the rule that repairs invalid polygons: a ring holds whatever it
// winds around, a polygon is its shell less its holes, and a feature is all of its polygons.
import { bucketByKey } from '../../engine/arrays.js';
import { GeoframesError } from '../../engine/errors.js';
import { isRing, Role, UNBOUNDED_FACE, type Faces, type Sources } from '../model.js';
import { ASCENDING, IntList, sortRange } from '../support/lists.js';
import type { Steps } from './outline.js';
import { holdShape } from '../support/shapes.js';

export type Labels = Pick<Faces, 'labelStarts' | 'labels'>;

export function labelFaces(
  faceCount: number,
  steps: Steps,
  sources: Sources,
  faulty: IntList,
): Labels {
  if (!sources.hasRings) {
    return { labelStarts: new Int32Array(faceCount + 1), labels: new Int32Array(0) };
  }
  const shells = shellsOf(sources.roles);
  const cover = new Cover(sources, shells, faulty);
  const labels = tour(faceCount, steps, cover);
  // A hole that lies wholly outside its shell was meant as a polygon of its own.
  const strays = cover.strayHoles();
  if (strays.length === 0) return labels;
  for (const hole of strays) shells[hole] = hole;
  return tour(faceCount, steps, new Cover(sources, shells, faulty));
}

function shellsOf(roles: Uint8Array): Int32Array {
  const shells = new Int32Array(roles.length);
  for (let i = 0; i < roles.length; i++) shells[i] = roles[i] === Role.Hole ? shells[i - 1] : i;
  return shells;
}

function tour(faceCount: number, steps: Steps, cover: Cover): Labels {
  const { sides } = steps;
  const { offsets, order } = bucketByKey(sides, faceCount);
  const cursors = offsets.slice();
  const entrances = new Int32Array(faceCount);
  const found = new IntList(2 * faceCount);
  const places = new Int32Array(faceCount).fill(-1);
  const labelStarts = new Int32Array(faceCount + 1);
  let reached = 1;
  places[UNBOUNDED_FACE] = 0;
  for (let face = UNBOUNDED_FACE; ;) {
    if (cursors[face] === offsets[face + 1]) {
      if (face === UNBOUNDED_FACE) break;
      cover.cross(steps, entrances[face]);
      face = sides[entrances[face] ^ 1];
      continue;
    }
    const exit = order[cursors[face]++];
    if (places[sides[exit ^ 1]] >= 0) continue;
    face = sides[exit ^ 1];
    entrances[face] = exit ^ 1;
    cover.cross(steps, exit);
    cover.inspect(steps, exit >> 1);
    places[face] = found.length;
    labelStarts[face + 1] = cover.list(found);
    reached++;
  }
  if (reached < faceCount) throw new GeoframesError('INTERNAL', 'A face could not be labelled.');
  return { labelStarts, labels: inFaceOrder(found.view(), places, labelStarts) };
}

/** Turns the counts in `labelStarts` into starts, and puts the labels there. */
function inFaceOrder(found: Int32Array, places: Int32Array, labelStarts: Int32Array): Int32Array {
  const labels = new Int32Array(found.length);
  for (let face = 0, at = 0; face < places.length; face++) {
    for (let i = 0; i < labelStarts[face + 1]; i++) labels[at++] = found[places[face] + i];
    labelStarts[face + 1] = at;
  }
  return labels;
}

const SEEN_INSIDE = 1;
const SEEN_OUTSIDE = 2;

/** The features that cover the face which the tour is in. */
class Cover {
  private readonly windings: Int32Array;
  /** For each shell, how many of its holes hold the face. */
  private readonly holeCounts: Int32Array;
  private readonly sightings: Uint8Array;
  /** How many polygons of each feature, and of each label, cover the face. */
  private readonly featureDepths: Int32Array;
  private readonly labelDepths: Int32Array;
  private readonly present = new IntList();
  private readonly placeOfLabel: Int32Array;

  constructor(
    private readonly sources: Sources,
    private readonly shells: Int32Array,
    private readonly faulty: IntList,
  ) {
    const featureCount = sources.aliases?.length ?? sources.features[shells.length - 1] + 1;
    this.windings = new Int32Array(shells.length);
    this.holeCounts = new Int32Array(shells.length);
    this.sightings = new Uint8Array(shells.length);
    this.featureDepths = new Int32Array(featureCount);
    this.labelDepths = new Int32Array(featureCount);
    this.placeOfLabel = new Int32Array(featureCount);
    holdShape(this);
  }

  /** Leaves the face at `steps.sides[side]` for the one across the edge. */
  cross({ codeStarts, codes }: Steps, side: number): void {
    const { windings, holeCounts, shells } = this;
    for (let i = codeStarts[side >> 1]; i < codeStarts[(side >> 1) + 1]; i++) {
      const ring = codes[i] >> 1;
      if (!isRing(this.sources.roles[ring])) continue;
      const shell = shells[ring];
      const covered = this.covers(shell);
      const before = windings[ring];
      windings[ring] += (codes[i] ^ side) & 1 ? 1 : -1;
      if (ring !== shell) holeCounts[shell] += before === 0 ? 1 : windings[ring] === 0 ? -1 : 0;
      if (covered !== this.covers(shell)) this.deepen(shell, covered ? -1 : 1);
    }
  }

  /** Looks for rings of the edge just crossed that nest as no valid polygon's do. */
  inspect({ codeStarts, codes }: Steps, step: number): void {
    const { windings, holeCounts, shells } = this;
    for (let i = codeStarts[step]; i < codeStarts[step + 1]; i++) {
      const ring = codes[i] >> 1;
      if (!isRing(this.sources.roles[ring])) continue;
      const shell = shells[ring];
      const feature = this.sources.features[ring];
      const inShell = windings[shell] !== 0;
      if (holeCounts[shell] > (inShell ? 1 : 0) || this.featureDepths[feature] > 1) {
        this.faulty.push(feature);
      }
      if (windings[ring] !== 0) this.sightings[ring] |= inShell ? SEEN_INSIDE : SEEN_OUTSIDE;
      if (ring === shell && inShell && holeCounts[shell] > 0) this.sightHolesOf(shell);
    }
  }

  /** Appends the label, ascending, and returns its length. */
  list(into: IntList): number {
    const { values, length } = this.present;
    for (let i = 0; i < length; i++) into.push(values[i]);
    sortRange(into.values, into.length - length, into.length, ASCENDING);
    return length;
  }

  strayHoles(): number[] {
    const strays: number[] = [];
    for (let ring = this.sightings.indexOf(SEEN_OUTSIDE); ring >= 0;) {
      strays.push(ring);
      ring = this.sightings.indexOf(SEEN_OUTSIDE, ring + 1);
    }
    return strays;
  }

  private sightHolesOf(shell: number): void {
    for (let hole = shell + 1; this.sources.roles[hole] === Role.Hole; hole++) {
      if (this.windings[hole] !== 0) this.sightings[hole] |= SEEN_INSIDE;
    }
  }

  private covers(shell: number): boolean {
    return this.windings[shell] !== 0 && this.holeCounts[shell] === 0;
  }

  private deepen(shell: number, change: number): void {
    const { present, placeOfLabel, sources } = this;
    const feature = sources.features[shell];
    const label = sources.aliases ? sources.aliases[feature] : feature;
    this.featureDepths[feature] += change;
    const depth = (this.labelDepths[label] += change);
    if (depth === 0) {
      const moved = present.values[--present.length];
      present.values[placeOfLabel[label]] = moved;
      placeOfLabel[moved] = placeOfLabel[label];
    } else if (depth === 1 && change > 0) {
      placeOfLabel[label] = present.length;
      present.push(label);
    }
  }
}
