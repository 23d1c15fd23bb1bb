// Real tracks, through the public readers, against plain BFE on tracks that are aligned here.
import { readFileSync } from 'node:fs';
import { VectorFrame } from 'geoframes';
import { expect, test } from 'vitest';
import { bfeFlocks } from '../../bench/flocks/bfe.js';
import { labels } from '../flocks/support.js';
import { dataFile } from '../support/files.js';
import { strictQueries } from '../support/frames.js';

strictQueries();

/** Fixes at whole instants, by linear interpolation across at most ten steps. */
async function aligned(frame, id, time, step) {
  const tracks = new Map();
  for (const row of await frame.toRows()) {
    if (!tracks.has(row[id])) tracks.set(row[id], new Map());
    if (!tracks.get(row[id]).has(+row[time]))
      tracks.get(row[id]).set(+row[time], row.geometry.coordinates);
  }
  const ids = [...tracks.keys()].sort((a, b) => (a < b ? -1 : 1));
  const fixes = ids.flatMap((name, id) => {
    const track = [...tracks.get(name)].sort((a, b) => a[0] - b[0]);
    return track.flatMap(([from, [x, y]], i) => {
      const found = from % step === 0 ? [{ id, t: from / step, x, y }] : [];
      const [to, [nextX, nextY]] = track[i + 1] ?? track[i];
      for (let t = Math.floor(from / step) + 1; t * step < to && to - from <= 10 * step; t++) {
        const share = (t * step - from) / (to - from);
        found.push({ id, t, x: x + share * (nextX - x), y: y + share * (nextY - y) });
      }
      return found;
    });
  });
  return { ids, fixes };
}

async function expectBfe(frame, options, tick) {
  const { ids, fixes } = await aligned(frame, options.id, options.time, tick);
  const expected = bfeFlocks(fixes, options.diameter, options.minSize, options.minSteps).map(
    ({ members, start, end }) => ({
      members: members.map((member) => ids[member]),
      start: start * tick,
      end: end * tick,
    }),
  );
  const rows = await frame.findFlocks({ ...options, report: 'windows' }).toRows();
  expect(rows.length).toBeGreaterThan(100);
  expect(labels(rows.map((row) => ({ ...row, start: +row.start, end: +row.end })))).toEqual(
    labels(expected),
  );
}

const WALKERS = { id: 'id', time: 'frame', diameter: 1.5, minSize: 2, minSteps: 10 };

test.each([
  ['eth-eth', 6],
  ['eth-hotel', 10],
])('pedestrians of %s, most of whose annotated pairs are found', async (name, step) => {
  const header = ['frame', 'id', 'x', 'z', 'y', 'vx', 'vz', 'vy'];
  const people = VectorFrame.read(dataFile('tracks', name, 'obsmat.txt'), {
    header,
    x: 'x',
    y: 'y',
  });
  await expectBfe(people, { ...WALKERS, step }, step);
  const flocks = await people.findFlocks({ ...WALKERS, step, minDistance: 2 }).toRows();
  const pairs = readFileSync(dataFile('tracks', name, 'groups.txt'), 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((group) => group.length === 2);
  const found = pairs.filter((pair) =>
    flocks.some(({ members }) => pair.every((id) => members.includes(id))),
  );
  expect(found.length / pairs.length).toBeGreaterThan(0.85);
});

test('a dense crowd of students, on its own clock', async () => {
  const header = ['frame', 'id', 'x', 'y'];
  const people = VectorFrame.read(dataFile('tracks/ucy-students03/students003.txt'), {
    header,
    x: 'x',
    y: 'y',
  });
  await expectBfe(people, { ...WALKERS, diameter: 2, minSize: 3 }, 10);
});

test('animals whose collars report about every two hours', async () => {
  const herd = VectorFrame.read(dataFile('tracks/newfoundland-animals.csv'), { x: 'X', y: 'Y' });
  const options = { id: 'ID', time: 'datetime', diameter: 200, minSize: 2, minSteps: 3 };
  await expect(herd.findFlocks(options).count()).rejects.toThrow(/such as step: 7\d00 \(seconds\)/);
  await expectBfe(herd, { ...options, step: 7200 }, 7_200_000);
});

test('ships in New York harbour, in degrees as in a local projection', async () => {
  const ships = VectorFrame.read(dataFile('tracks/NYHarbor_2020_06_30_first_hour.csv'), {
    x: 'LON',
    y: 'LAT',
    crs: 4326,
  });
  const options = {
    id: 'MMSI',
    time: 'BaseDateTime',
    diameter: 200,
    minSize: 2,
    minSteps: 5,
    step: 60,
  };
  const local = ships.toCrs('+proj=tmerc +lat_0=40.65 +lon_0=-74 +datum=WGS84');
  await expectBfe(local, options, 60_000);
  const flocks = await ships.findFlocks(options).toRows();
  expect(labels(flocks)).toEqual(labels(await local.findFlocks(options).toRows()));
  const underWay = await ships.findFlocks({ ...options, minDistance: 500 }).toRows();
  expect(underWay.length).toBeGreaterThan(0);
  expect(underWay.length).toBeLessThan(flocks.length / 5);
});
