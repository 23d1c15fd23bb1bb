import { configure, Dcel, VectorFrame } from 'geoframes';
import { afterAll, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { features } from '../support/frames.js';
import { areaOf, box, boxRing, polygon, totalArea } from './shapes.js';

const file = temporaryFiles();
afterAll(() => configure({ threads: undefined, memoryLimit: undefined }));

// Enough vertices for several cells of the size that users get.
const disks = Array.from({ length: 1600 }, (_, i) => {
  const ring = Array.from({ length: 90 }, (_, k) => [
    (i % 40) + 0.45 * Math.cos((k * Math.PI) / 45),
    Math.floor(i / 40) + 0.45 * Math.sin((k * Math.PI) / 45),
  ]);
  return polygon([...ring, ring[0]]);
});
const many = features(disks);
const frame = features([polygon(boxRing(-1, -1, 41, 41), boxRing(10, 10, 20, 20))]);
const fingerprint = (layer: VectorFrame) =>
  layer
    .withColumn('area', 'area(geometry)')
    .withColumn('length', 'length(geometry)')
    .drop('geometry')
    .toRows();

test('threads, spilling and saving change no bit', async () => {
  configure({ threads: 1 });
  const expected = await fingerprint(many.overlay(frame, { how: 'union' }));
  configure({ threads: 3, memoryLimit: 100_000 });
  expect(await fingerprint(many.overlay(frame, { how: 'union' }))).toEqual(expected);
  const built = await many.toDcel().overlay(frame).cache();
  await built.write(file('disks.dcel'));
  expect(await fingerprint(Dcel.read(file('disks.dcel')).toFrame('union'))).toEqual(expected);
});

test('a small layer skips what is far from it, and loses nothing', async () => {
  configure({ threads: 1, memoryLimit: undefined });
  const stages = new Set();
  const onProgress = ({ stage }) => stages.add(stage);
  const rows = await many.clip(features([box(10, 10, 20, 20)])).toRows({ onProgress });
  expect(stages).toContain('thin');
  expect(rows).toHaveLength(121);
  expect(totalArea(rows)).toBeCloseTo(100 * areaOf(disks[0]), 9);
});
