type Value = number | null | Record<string, number>;

/** A list of values, one for each zone, for each statistic. */
export type Answer = Record<string, Value[]>;

/** exactextract and GDAL keep coverage in single precision, and rasterstats its float32 sums. */
const TOLERANCE = 2e-6;
/** Centres within rounding of an edge, which we assign by a rule and GDAL by its arithmetic. */
const MOST_TIED_SHARE = 0.002;

function agree(ours: Value | undefined, theirs: Value | undefined): boolean {
  if (typeof ours === 'object' && ours && typeof theirs === 'object' && theirs) {
    return Object.keys({ ...ours, ...theirs }).every((key) =>
      agree(ours[key] ?? 0, theirs[key] ?? 0),
    );
  }
  if (typeof ours !== 'number' || typeof theirs !== 'number') return ours === theirs;
  return Math.abs(ours - theirs) <= TOLERANCE * Math.max(Math.abs(theirs), 100);
}

/** Says how far two answers agree, and throws if they are not the same answer. */
export function compareAnswers(ours: Answer, theirs: Answer): string {
  const names = Object.keys(theirs);
  const zones = ours[names[0]].length;
  let differing = 0;
  for (let zone = 0; zone < zones; zone++) {
    // The peers fill the statistics of an empty zone with zeros.
    const isEmpty =
      ours[names[names.length - 1]][zone] === null && (theirs.count?.[zone] ?? 0) === 0;
    if (!isEmpty && !names.every((name) => agree(ours[name][zone], theirs[name][zone])))
      differing++;
  }
  if (theirs[names[0]].length !== zones || differing > MOST_TIED_SHARE * zones) {
    throw new Error(`The answers differ in ${differing} of ${zones} zones.`);
  }
  return differing === 0 ? 'same' : `${differing} of ${zones} differ`;
}
