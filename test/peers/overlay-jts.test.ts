import { configure } from 'geoframes';
import { expect, test } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { dataFile } from '../support/files.js';
import { features } from '../support/frames.js';

const ask = (request) =>
  askPython('gdal', new URL('overlay_jts.py', import.meta.url), {
    folder: dataFile('overlay-cases'),
    ...request,
  });

function framesFor({ op, operands, gridSize }) {
  const [a, b] = operands.map((geometry) => features([geometry]));
  const overlay = (how) => a.overlay(b, { how, gridSize });
  if (op === 'polygonize') return [a.polygonize()];
  if (!b) return [a.dissolve()];
  if (op === 'symdifference') return [overlay('symmetricDifference')];
  if (op === 'union') return [overlay(op).dissolve()];
  if (op !== 'overlayareatest') return [overlay(op)];
  return [
    overlay('intersection'),
    overlay('difference'),
    b.overlay(a, { how: 'difference' }),
    overlay('symmetricDifference'),
    overlay('union').dissolve(),
  ];
}

test('the overlay cases of JTS', async () => {
  configure({ threads: 1, onWarning: () => undefined });
  const cases = ask({});
  const answers = [];
  for (const each of cases) {
    const results = [];
    for (const frame of framesFor(each)) {
      results.push((await frame.toRows()).map((row) => row.geometry).filter(Boolean));
    }
    answers.push(results);
  }
  const verdicts = ask({ answers });
  const named = (verdict) =>
    cases.filter((_, i) => verdicts[i] === verdict).map(({ name }) => name);
  expect(named('invalid')).toEqual([]);
  // docs/overlay.md explains each of these.
  expect(named('different')).toEqual([
    'TestNGOverlayPPrec 3 intersectionSR A',
    'TestNGOverlayPPrec 3 differenceSR A',
    'TestNGOverlayPPrec 4 unionSR A',
    'TestNGOverlayPPrec 4 differenceSR B',
    'TestNGOverlayPPrec 4 symdifferenceSR A',
    'TestOverlayLAPrec 1 union A',
    'TestOverlayLAPrec 1 symdifference A',
    'TestPolygonize 6 polygonize a',
  ]);
  expect(named('same places')).toEqual([
    ...[1, 2, 3, 4].map((number) => `TestOverlay-geos-1034 ${number} unionLength A`),
    'TestOverlay-pg-list 4 unionLength A',
  ]);
  expect(named('same but for lower dimensions')).toHaveLength(66);
  expect(named('same')).toHaveLength(1028);
});
