// npm run bench [-- suite [case …]]
import { cpus } from 'node:os';
import { TABLE_HEAD, tableLine, type Suite } from './harness/report.js';

const SUITES: Readonly<Record<string, () => Promise<{ suite: Suite }>>> = {
  flocks: () => import('./flocks/suite.js'),
  overlay: () => import('./overlay/suite.js'),
  tables: () => import('./tables/suite.js'),
  zonal: () => import('./zonal/suite.js'),
  spark: () => import('./spark/suite.js'),
};

function chosen(names: readonly string[], known: readonly string[]): readonly string[] {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no '${unknown}'. Choose from ${known.join(', ')}.`);
  return names.length > 0 ? names : known;
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen(process.argv.slice(2, 3), Object.keys(SUITES))) {
  const { suite } = await SUITES[name]();
  console.log(`\n## ${name}\n\n${TABLE_HEAD}`);
  for (const item of chosen(process.argv.slice(3), Object.keys(suite))) {
    for await (const finding of suite[item]()) console.log(tableLine(finding));
  }
}
