// The definitions, by brute force: every subset of the objects, and its smallest enclosing circle.

/** That of a set is the largest of those of its triples. */
function enclosingDiameter(a, b, c) {
  const [p, q, r] = [
    [a, b],
    [b, c],
    [c, a],
  ]
    .map(([u, v]) => (u.x - v.x) ** 2 + (u.y - v.y) ** 2)
    .sort((u, v) => u - v);
  if (p + q <= r) return Math.sqrt(r);
  return Math.sqrt(p * q * r) / Math.abs((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y));
}

const IDS = [...Array(8).keys()];
const SUBSETS = Array.from({ length: 256 }, (_, set) => IDS.filter((id) => set & (1 << id)));
const membersOf = (set) => SUBSETS[set];

/** For each subset of the ids from 0, as bits: whether it is present and fits in a disk. */
function fittingSets(fixes, objects, diameter) {
  const fits = [true];
  const byId = new Map(fixes.map((fix) => [fix.id, fix]));
  for (let set = 1; set < 1 << objects; set++) {
    const ids = membersOf(set);
    const [a, b = a, c = b] = ids.map((id) => byId.get(id));
    fits[set] =
      ids.every((id) => byId.has(id) && fits[set ^ (1 << id)]) &&
      (ids.length > 3 || enclosingDiameter(a, b, c) <= diameter * (1 + 1e-11));
  }
  return fits;
}

export const label = ({ members, start, end }) => `${members.join(' ')} @${start}-${end}`;

/** Labels of the flocks, sorted. Ids and times are small whole numbers. */
export function oracleFlocks(fixes, { diameter, minSize, minSteps, report = 'maximal' }) {
  const objects = 1 + Math.max(...fixes.map((fix) => fix.id));
  const instants = 1 + Math.max(...fixes.map((fix) => fix.t));
  const fits = Array.from({ length: instants }, (_, t) =>
    fittingSets(
      fixes.filter((fix) => fix.t === t),
      objects,
      diameter,
    ),
  );
  const holds = (set, start, end) =>
    start >= 0 && end < instants && fits.slice(start, end + 1).every((at) => at[set]);
  const everyone = membersOf((1 << objects) - 1);
  const found = [];
  for (let set = 1; set < 1 << objects; set++) {
    const members = membersOf(set);
    if (members.length < minSize) continue;
    for (let start = 0; start < instants; start++) {
      for (let end = start + minSteps - 1; holds(set, start, end); end++) {
        const isWanted =
          report === 'windows'
            ? end - start + 1 === minSteps
            : !holds(set, start - 1, end) && !holds(set, start, end + 1);
        if (
          isWanted &&
          everyone.every((id) => set & (1 << id) || !holds(set | (1 << id), start, end))
        ) {
          found.push(label({ members, start, end }));
        }
      }
    }
  }
  return found.sort();
}
