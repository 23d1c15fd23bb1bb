import { timed } from '../harness/program.js';

await timed(
  () => import('geoframes'),
  (module) => Object.keys(module),
);
