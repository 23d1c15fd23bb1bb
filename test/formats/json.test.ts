import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Frame, VectorFrame } from 'geoframes';
import { feature } from 'topojson-client';
import { describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { line, point, strictQueries } from '../support/frames.js';

const file = temporaryFiles();
const warnings = strictQueries();
const { resolve } = createRequire(import.meta.url);

describe('a table in JSON', () => {
  const lines = ['{"id":"01","geometry":1,"at":"2024-02-29"}', '{"id":"é","list":[1]}'];
  const rows = [
    { id: '01', geometry: 1, at: new Date('2024-02-29'), list: null },
    { id: 'é', geometry: null, at: null, list: [1] },
  ];

  test.each([
    ['list.json', `[${lines}]`],
    ['lines.ndjson', `${lines.join('\r\n')}\n\n`],
    ['lines.json', lines.join('\n')],
    ['answer.json', `{"count":2,"tags":["a"],"data":[${lines}],"next":null}`],
    ['marked.json', `\ufeff[\n${lines.join(',\n')}\n]`],
    ['wide.json', Buffer.from(`\ufeff[${lines}]`, 'utf16le')],
    ['western.json', Buffer.from(`[${lines}]`, 'latin1')],
  ])('%s', async (name, content) => {
    expect(await Frame.read(file(name, content)).toRows()).toEqual(rows);
  });

  test('keeps a 64-bit id', async () => {
    const path = file('ids.json', '[{"id":9007199254740993}]');
    await expect(Frame.read(path).toRows()).rejects.toThrow(/int64/);
    expect(await Frame.read(path, { int64: 'bigint' }).toRows()).toEqual([{ id: 2n ** 53n + 1n }]);
    expect(await Frame.read(file('none.json', '[]')).count()).toBe(0);
  });

  test.each([
    ['[{"a":1},\n{"a" 2}]', /bad.json, line 2/],
    ['[{"a":1},\n\n3]', /line 3.*an object/],
    ['[{"a":1}', /truncated/],
    ['{"a":{"0":1}}', /orient='records'/],
    ['{"type":"FeatureCollection","features":[]}', /VectorFrame.read/],
    [`[{"a":${'['.repeat(1e5)}`, /nested more than 100/],
  ])('refuses bad input %#', async (content, message) => {
    await expect(Frame.read(file('bad.json', content)).count()).rejects.toThrow(message);
  });
});

describe('TopoJSON', () => {
  test('equals what topojson-client makes of a real file', async () => {
    const path = resolve('world-atlas/countries-110m.json');
    const topology = JSON.parse(readFileSync(path, 'utf8'));
    const expected = feature(topology, topology.objects.countries).features;
    expect(await VectorFrame.read(path, { layer: 'countries' }).toRows()).toEqual(
      expected.map(({ id, properties, geometry }) => ({ id: id ?? null, ...properties, geometry })),
    );
    await expect(VectorFrame.read(path).count()).rejects.toThrow(/'countries', 'land'/);
  });

  const topology = (geometries) =>
    JSON.stringify({
      arcs: [
        [
          [0, 0],
          [500, 1],
        ],
        [
          [9, 9],
          [500, 1],
        ],
      ],
      objects: { only: { type: 'GeometryCollection', geometries } },
      type: 'Topology',
    });

  test('joins arcs, and has no CRS where it cannot be in degrees', async () => {
    const geometries = [{ type: 'LineString', arcs: [0, -2] }, point(900, 2), { type: null }];
    const frame = VectorFrame.read(file('plane.json', topology(geometries)));
    expect((await frame.toRows()).map(({ geometry }) => geometry)).toEqual([
      line([0, 0], [500, 1], [9, 9]),
      point(900, 2),
      null,
    ]);
    expect(warnings[0].message).toMatch(/no CRS/);
  });

  test('names a feature whose arc is missing', async () => {
    const path = file('bad.topojson', topology([point(1, 2), { type: 'LineString', arcs: [2] }]));
    await expect(VectorFrame.read(path).count()).rejects.toThrow(/feature 1: arc 2/);
    const text = topology([{ type: 'LineString', arcs: [0] }]).replace('500', 'null');
    await expect(VectorFrame.read(file('null.topojson', text)).count()).rejects.toThrow(
      /\[null,1\]/,
    );
  });
});
