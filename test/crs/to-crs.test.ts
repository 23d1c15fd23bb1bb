import { describe, expect, it } from 'vitest';
import { toHandle } from '../../src/engine/handle.js';
import { replay } from '../../src/engine/task.js';
import { operator } from '../../src/frame/operators/to-crs.js';
import { makeTable } from '../../src/table/table.js';
import { parseWkt } from '../../src/vector/formats/wkt.js';
import { GeometryBuilder } from '../../src/vector/geometry/builder.js';
import { crsOf, geometriesOf, geometryField } from '../../src/vector/geometry/column.js';
import { testJob } from '../support/job.js';
import { resolve } from './support.js';

/** Runs the operator on two partitions, each with this geometry and a missing one. */
async function toCrs(from, crs, text) {
  const builder = new GeometryBuilder();
  parseWkt(text, builder);
  builder.addMissing();
  const table = makeTable(2, [['geometry', builder.finish()]]);
  const inputs = [{ schema: [geometryField(from && (await resolve(from)))] }];
  const { job, warnings } = testJob();
  try {
    const node = { ...(await operator.bind({ crs }, inputs, job)), inputs };
    const partitions = async () => [0, 1].map(() => replay([toHandle(table)]));
    const handles = await job.collect('toCrs', await operator.run(node, { job, partitions }));
    const columns = await Promise.all(
      handles.map(async (handle) => geometriesOf(await job.fetch(handle))),
    );
    return { columns, warnings, crs: crsOf(node.schema), source: geometriesOf(table) };
  } finally {
    job.close();
  }
}

describe('toCrs', () => {
  it('moves the vertices, and leaves heights, missing rows and its input alone', async () => {
    const { columns, crs, source } = await toCrs(4326, 3857, 'LINESTRING Z (0 0 5, 90 0 6)');
    expect(crs.id).toBe('EPSG:3857');
    expect(columns).toHaveLength(2);
    for (const { xy, z, types } of columns) {
      expect(xy[2]).toBeCloseTo((6378137 * Math.PI) / 2, 6);
      expect([xy.length, ...z, ...types]).toEqual([4, 5, 6, 2, 0]);
    }
    expect([...source.xy]).toEqual([0, 0, 90, 0]);
  });

  it('warns once of an approximate shift', async () => {
    const { warnings } = await toCrs(4267, 4326, 'POINT(-80 35)');
    expect(warnings.map(({ code }) => code)).toEqual(['APPROXIMATE_TRANSFORM']);
  });

  it.each([
    [null, 'MISSING_CRS', '`crs` option'],
    [4326, 'INVALID_GEOMETRY', '(35, -120)'],
    ['ESRI:54042', 'UNSUPPORTED', 'winkeltripel'],
  ])('from %s fails with %s', async (from, code, words) => {
    await expect(toCrs(from, 3857, 'POINT(35 -120)')).rejects.toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});
