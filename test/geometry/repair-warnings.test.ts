import { expect, it } from 'vitest';
import { box, features, polygon, strictQueries } from '../support/frames.js';

const warnings = strictQueries();
const valid = features([box(0, 0, 4, 4)]);
const bowTie = features([
  polygon([
    [0, 0],
    [2, 2],
    [2, 0],
    [0, 2],
    [0, 0],
  ]),
]);

it.each([
  ['buffer', (layer) => layer.buffer(1)],
  ['constrain, the area', (layer) => layer.constrain([{ within: valid }])],
  ["constrain, rule 'wet'", (layer) => valid.constrain([{ name: 'wet', outside: layer }])],
])('%s warns of invalid polygons only', async (subject, run) => {
  await run(features([box(1, 1, 2, 2)])).toRows();
  expect(warnings).toEqual([]);
  await run(bowTie).toRows();
  expect(warnings.map(({ code, message }) => [code, message.split(':')[0]])).toEqual([
    ['REPAIRED_GEOMETRY', subject],
  ]);
});
