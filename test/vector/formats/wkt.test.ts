import { expect, test } from 'vitest';
import { GeoframesError } from '../../../src/engine/errors.js';
import { geometryToWkt } from '../../../src/vector/formats/wkt-writer.js';
import { parseWkt } from '../../../src/vector/formats/wkt.js';
import { GeometryBuilder } from '../../../src/vector/geometry/builder.js';
import { seededRandom } from '../../support/random.js';

function rewritten(text) {
  const builder = new GeometryBuilder();
  parseWkt('POINT Z (7 8 9)', builder);
  parseWkt(text, builder);
  return geometryToWkt(builder.finish(), 1);
}

const STANDARD = [
  'POINT (0.1 -2e-7)',
  'POINT EMPTY',
  'LINESTRING Z (1 2 3, 4 5 6)',
  'POLYGON ((0 0, 9 0, 9 9, 0 0), (5 1, 7 1, 7 2, 5 1))',
  'MULTIPOINT ((1 2), (3 4))',
  'MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))',
  'MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((2 2, 3 2, 3 3, 2 2)))',
  'GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (1 2, 3 4))',
  'GEOMETRYCOLLECTION EMPTY',
];

test.each(STANDARD)('%s comes back as it was', (text) => expect(rewritten(text)).toBe(text));

test.each([
  [' point\n(+1. .5E1) ', 'POINT (1 5)'],
  ['POINT(1 2 3)', 'POINT Z (1 2 3)'],
  ['POINT M (1 2 3)', 'POINT (1 2)'],
  ['SRID=4326;POINTM(1 2 3)', 'POINT (1 2)'],
  ['POINT ZM (1 2 3 4)', 'POINT Z (1 2 3)'],
  ['POINT (1 2 3 4)', 'POINT Z (1 2 3)'],
  ['POINT (nan nan)', 'POINT EMPTY'],
  ['POLYGON Z EMPTY', 'POLYGON EMPTY'],
  ['POLYGON ((0 0,1 0,1 1))', 'POLYGON ((0 0, 1 0, 1 1, 0 0))'],
  ['MULTIPOINT (1 2, EMPTY, (3 4))', 'MULTIPOINT ((1 2), (3 4))'],
  [
    'GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (MULTIPOINT M (1 2 9)), POINT (3 4))',
    'GEOMETRYCOLLECTION (POINT (1 2), POINT (3 4))',
  ],
])('%s', (text, standard) => expect(rewritten(text)).toBe(standard));

test.each([
  ['', /geometry type/],
  ['POINT (1)', /number.*character 9/],
  ['POINT (1,5 2,5)', /number/],
  ['POINT (1-2)', /number/],
  ['POINT (1 2, 3 4)', /'\)'/],
  ['POINT Z (1 2)', /number/],
  ['POINT (1 1e999)', /finite/],
  ['POINT (1 2) x', /the end/],
  ['LINESTRING (1 2, 3 4 ', /ends there/],
  ['POLYGON (EMPTY, (0 0, 1 0, 1 1))', /empty shell/],
  ['CIRCULARSTRING (0 0, 1 1, 2 0)', /curved/],
  ['GEOMETRYCOLLECTION ('.repeat(10_000), /32 levels/],
])('refuses case %#', (text, message) => expect(() => rewritten(text)).toThrow(message));

test('mutated text gives a geometry that can be written and read again, or our error', () => {
  const random = seededRandom(9);
  const pick = (items) => items[Math.floor(random() * items.length)];
  let accepted = 0;
  for (let i = 0; i < 4000; i++) {
    const pieces = [...pick(STANDARD)];
    pieces.splice(random() * pieces.length, random() * 3, pick([...'(), .-e1ZM', 'EMPTY', 'nan']));
    let text;
    try {
      text = rewritten(pieces.join(''));
    } catch (error) {
      expect(error).toBeInstanceOf(GeoframesError);
      continue;
    }
    expect(rewritten(text)).toBe(text);
    accepted++;
  }
  expect(accepted).toBeGreaterThan(100);
});
