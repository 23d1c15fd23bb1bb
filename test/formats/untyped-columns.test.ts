import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Frame, VectorFrame } from 'geoframes';
import { expect, it, onTestFinished } from 'vitest';
import { point, strictQueries } from '../support/frames.js';

strictQueries();
const blank = Frame.fromRows([{ name: null }]);
const text = Frame.fromRows([{ name: 'a' }]);
const namesOf = async (frame) => (await frame.toRows()).map(({ name }) => name);

it('gives a column without values the type of the other frame', async () => {
  expect(await namesOf(blank.concat(text, blank))).toEqual([null, 'a', null]);
  expect(await namesOf(blank.join(text, { on: 'name' }))).toEqual([]);
  expect(await namesOf(blank.join(text, { on: 'name', how: 'outer' }))).toEqual([null, 'a']);
  expect(await namesOf(text.join(blank, { on: 'name', how: 'outer' }))).toEqual(['a', null]);
});

it('does so for a GeoJSON file', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'untyped-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [path, geometry] = [join(folder, 'blank.geojson'), point(1, 1)];
  const featureOf = (name) => ({ type: 'Feature', properties: { name }, geometry });
  writeFileSync(path, JSON.stringify({ type: 'FeatureCollection', features: [featureOf(null)] }));
  for (const name of ['a', 1, true]) {
    const both = VectorFrame.read(path).concat(VectorFrame.fromGeoJSON(featureOf(name)));
    expect(await namesOf(both)).toEqual([null, name]);
  }
});

it('keeps the type once the column has values', async () => {
  for (const filled of [
    blank.fillNull({ name: 1 }),
    blank.withColumn('name', 'coalesce(name, 1)'),
    blank.concat(Frame.fromRows([{ name: 1 }])),
  ]) {
    await expect(filled.concat(text).toRows()).rejects.toThrow(/'name' holds string values/);
  }
});
