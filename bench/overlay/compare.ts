/** The pieces of a result. A polygonized face has no ids. */
export interface Answer {
  readonly left?: readonly (number | null)[];
  readonly right?: readonly (number | null)[];
  readonly areas: readonly number[];
  /** Of every coordinate and column, in order. */
  readonly digest?: string;
}

/** In square metres. Pieces under it are made and unmade by rounding. */
const SLIVER = 1e-3;

const totalArea = ({ areas }: Answer): number => areas.reduce((a, b) => a + b, 0);

function areasByKey({ left, right, areas }: Answer): Map<string, number> {
  if (!left) return new Map(areas.toSorted((a, b) => b - a).map((area, i) => [`face ${i}`, area]));
  return new Map(areas.map((area, i) => [`${left[i]} with ${right![i]}`, area]));
}

/** Throws unless each piece above sliver size is in both, and all differences sum to next to nothing. */
export function compareAnswers(ours: Answer, theirs: Answer): string {
  const [a, b] = [areasByKey(ours), areasByKey(theirs)];
  let difference = 0;
  let count = 0;
  for (const key of new Set([...a.keys(), ...b.keys()])) {
    const [area, other] = [a.get(key) ?? 0, b.get(key) ?? 0];
    difference += Math.abs(area - other);
    if (Math.max(area, other) < SLIVER) continue;
    if (Math.min(area, other) === 0) throw new Error(`Only one result has ${key}.`);
    count++;
  }
  const share = difference / totalArea(theirs);
  if (!(share < 1e-9)) throw new Error(`The areas differ by ${share} of the total.`);
  return `same ${count.toLocaleString('en')} pieces; areas within ${share.toExponential(0)}`;
}
