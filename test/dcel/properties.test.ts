import { describe, expect, test } from 'vitest';
import { testJob } from '../support/job.js';
import { build, checkStructure, inline, select } from './build.js';
import { faultOf } from './geos.js';
import { NASTY_KINDS, nastyLayers } from './nasty.js';
import { areaOf, covers, polygonsOf, totalArea } from './shapes.js';

/** Set OVERLAY_SEEDS for a longer search. */
const SEEDS = Array.from({ length: Number(process.env.OVERLAY_SEEDS ?? 10) }, (_, seed) => seed);

/** The rows without what depends on where rings begin and on the order of parts. */
const canonical = (rows) =>
  rows.map(({ a, b, geometry }) => [
    a,
    b,
    polygonsOf(geometry)
      .map((rings) =>
        rings
          .map((ring) => ring.slice(1).map(String).sort().join(' '))
          .sort()
          .join('|'),
      )
      .sort(),
  ]);

describe.each(NASTY_KINDS)('%s', (kind) => {
  test('the structure is sound, labels are right and areas add up', async () => {
    for (const seed of SEEDS) {
      const { layers, probes, areaError } = nastyLayers(kind, seed);
      const { job, warnings } = testJob({ executor: inline });
      const built = await build(job, layers, { cellVertices: 4 + 3 * (seed % 7) });
      expect(built.cells.length).toBeGreaterThan(1);
      await checkStructure(job, built);
      const rows = await select(job, built, 'union');

      expect(rows.map(({ geometry }) => faultOf(geometry)).filter(Boolean), `seed ${seed}`).toEqual(
        [],
      );

      for (const probe of probes) {
        const [as, bs] = layers.map((layer) =>
          [...layer.keys()].filter((id) => covers(layer[id], probe)),
        );
        const pairs = (as.length ? as : [null]).flatMap((a) =>
          (bs.length ? bs : [null]).map((b) => `${a} ${b}`),
        );
        const found = rows
          .filter((row) => covers(row.geometry, probe))
          .map(({ a, b }) => `${a} ${b}`);
        expect(found, `seed ${seed}`).toEqual(pairs.filter((pair) => pair !== 'null null'));
      }

      if (kind !== 'tangles' && kind !== 'lattice') expect(warnings, `seed ${seed}`).toEqual([]);
      if (kind === 'tangles') continue;
      const mask = { type: 'MultiPolygon', coordinates: layers[1].map((g) => g.coordinates) };
      const masked = await build(job, [layers[0], [mask]], { cellVertices: 16 });
      const pieces = [
        ...(await select(job, masked, 'intersection')),
        ...(await select(job, masked, 'difference')),
      ];
      layers[0].forEach((geometry, id) => {
        const area = totalArea(pieces.filter(({ a }) => a === id));
        expect(Math.abs(area - areaOf(geometry)), `seed ${seed}`).toBeLessThan(areaError);
      });
    }
  });

  test.each([0, 1, 0.1])('cells leave no trace, with a grid of %d', async (grid) => {
    for (const seed of SEEDS.slice(0, SEEDS.length / 2)) {
      const { layers, scale } = nastyLayers(kind, seed);
      const { job } = testJob({ executor: inline });
      const gridSize = grid * scale * (grid < 1 ? 0.1 : 1);
      const cut = await build(job, layers, { cellVertices: 6, gridSize });
      const whole = await build(job, layers, { gridSize });
      const { xy } = await checkStructure(job, cut);
      const offGrid = (value) => Math.abs(value / gridSize - Math.round(value / gridSize)) > 1e-3;
      if (grid > 0) expect(xy.filter(offGrid)).toHaveLength(0);
      const rows = await select(job, cut, 'union');
      expect(rows.map(({ geometry }) => faultOf(geometry)).filter(Boolean), `seed ${seed}`).toEqual(
        [],
      );
      expect(canonical(rows), `seed ${seed}`).toEqual(canonical(await select(job, whole, 'union')));
    }
  });
});

test('tasks may be serialized, reordered and repeated', async () => {
  const { layers } = nastyLayers('jittered', 1);
  const run = async ({ job }) =>
    select(job, await build(job, layers, { cellVertices: 20 }), 'union');
  expect(await run(testJob())).toEqual(await run(testJob({ executor: inline })));
});
