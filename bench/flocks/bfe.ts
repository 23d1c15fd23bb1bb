// The baseline: the basic flock evaluation (BFE) algorithm, on one thread, in the plane. Each pair
// of points within the diameter fixes two disks; those with enough points that are no subset of
// another are joined with the flocks of the instant before. Points, and the disks to test for
// subsets, are looked up in a grid. The textbook join intersects every flock with every disk; the
// improved one finds those that share a member through an index.

export interface Fix {
  readonly id: number;
  /** A whole number. */
  readonly t: number;
  readonly x: number;
  readonly y: number;
}

/** Ids, ascending. */
export type Members = readonly number[];

export interface Flock {
  readonly members: Members;
  readonly start: number;
  readonly end: number;
}

interface Disk {
  readonly x: number;
  readonly y: number;
  readonly members: Members;
}

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

class Grid<Item> {
  readonly cells = new Map<number, Item[]>();

  constructor(private readonly width: number) {}

  keyOf(x: number, y: number): number {
    return (Math.floor(x / this.width) * 32_749 + Math.floor(y / this.width)) | 0;
  }

  /** The lists of the nine cells around a place. */
  around(x: number, y: number): Item[][] {
    const key = this.keyOf(x, y);
    const lists: Item[][] = [];
    for (let column = -1; column <= 1; column++) {
      for (let row = -1; row <= 1; row++) {
        const list = this.cells.get((key + column * 32_749 + row) | 0);
        if (list) lists.push(list);
      }
    }
    return lists;
  }
}

function isSubset(inner: Members, outer: Members): boolean {
  if (inner.length > outer.length) return false;
  let at = 0;
  for (const member of inner) {
    while (at < outer.length && outer[at] < member) at++;
    if (at === outer.length || outer[at++] !== member) return false;
  }
  return true;
}

function countShared(a: Members, b: Members): number {
  let shared = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const difference = a[i] - b[j];
    shared += +(difference === 0);
    i += +(difference <= 0);
    j += +(difference >= 0);
  }
  return shared;
}

function indexByMember(disks: readonly Members[]): (members: Members) => Iterable<Members> {
  const byMember = new Map<number, Members[]>();
  for (const disk of disks) for (const member of disk) addTo(byMember, member, disk);
  return (members) => {
    const met = new Set<Members>();
    for (const member of members) for (const disk of byMember.get(member) ?? []) met.add(disk);
    return met;
  };
}

/** Adds a disk unless a nearby one holds all its points, and removes those that it holds. */
function addIfMaximal(disks: Grid<Disk>, disk: Disk, limit: number): void {
  for (const list of disks.around(disk.x, disk.y)) {
    for (let i = list.length - 1; i >= 0; i--) {
      const other = list[i];
      if ((other.x - disk.x) ** 2 + (other.y - disk.y) ** 2 > limit) continue;
      if (isSubset(disk.members, other.members)) return;
      if (isSubset(other.members, disk.members)) list.splice(i, 1);
    }
  }
  addTo(disks.cells, disks.keyOf(disk.x, disk.y), disk);
}

/** The maximal disks of one instant, for a `minSize` of 2 or more. */
export function bfeDisks(fixes: readonly Fix[], diameter: number, minSize: number): Members[] {
  const reach = diameter * (1 + 1e-9);
  const limit = reach ** 2;
  const points = new Grid<Fix>(reach);
  const disks = new Grid<Disk>(reach);
  for (const fix of fixes) addTo(points.cells, points.keyOf(fix.x, fix.y), fix);
  for (const cell of points.cells.values()) {
    const around: Fix[] = ([] as Fix[]).concat(...points.around(cell[0].x, cell[0].y));
    if (around.length < minSize) continue;
    around.sort((a, b) => a.id - b.id);
    for (const p of cell) {
      const near = around.filter((q) => (q.x - p.x) ** 2 + (q.y - p.y) ** 2 <= limit);
      if (near.length < minSize) continue;
      for (const q of near) {
        if (q.id <= p.id) continue;
        const dx = q.x - p.x;
        const dy = q.y - p.y;
        const squared = dx * dx + dy * dy;
        const side = squared > 0 ? Math.sqrt(limit / squared - 1) / 2 : 0;
        for (let sign = -1; sign <= 1; sign += 2) {
          const x = p.x + dx / 2 + sign * side * dy;
          const y = p.y + dy / 2 - sign * side * dx;
          const members: number[] = [];
          for (const r of near) {
            if ((r.x - x) ** 2 + (r.y - y) ** 2 <= (limit / 4) * (1 + 1e-11)) members.push(r.id);
          }
          if (members.length >= minSize) addIfMaximal(disks, { x, y, members }, limit * 1.001);
        }
      }
    }
  }
  return [...disks.cells.values()].flat().map((disk) => disk.members);
}

/** Those that no other contains in members with as early a start. */
function maximal(candidates: Flock[]): Flock[] {
  candidates.sort((a, b) => a.start - b.start || b.members.length - a.members.length);
  const byMember = new Map<number, Flock[]>();
  return candidates.filter((flock) => {
    if (byMember.get(flock.members[0])?.some((other) => isSubset(flock.members, other.members)))
      return false;
    for (const member of flock.members) addTo(byMember, member, flock);
    return true;
  });
}

/** The flocks of exactly `minSteps` instants, as BFE reports them. */
export function bfeFlocks(
  fixes: readonly Fix[],
  diameter: number,
  minSize: number,
  minSteps: number,
  join: 'textbook' | 'indexed' = 'indexed',
): Flock[] {
  const byInstant = new Map<number, Fix[]>();
  for (const fix of fixes) addTo(byInstant, fix.t, fix);
  const found: Flock[] = [];
  let going: Flock[] = [];
  for (const t of [...byInstant.keys()].sort((a, b) => a - b)) {
    const disks = bfeDisks(byInstant.get(t)!, diameter, minSize);
    const disksToMeet = join === 'textbook' ? () => disks : indexByMember(disks);
    const candidates: Flock[] = disks.map((members) => ({ members, start: t, end: t }));
    for (const flock of going) {
      if (flock.end !== t - 1) continue;
      for (const disk of disksToMeet(flock.members)) {
        if (countShared(flock.members, disk) < minSize) continue;
        candidates.push({
          members: flock.members.filter((id) => disk.includes(id)),
          start: flock.start,
          end: t,
        });
      }
    }
    going = maximal(candidates).map((flock) => {
      if (t - flock.start + 1 < minSteps) return flock;
      found.push(flock);
      return { members: flock.members, start: flock.start + 1, end: t };
    });
  }
  return found;
}
