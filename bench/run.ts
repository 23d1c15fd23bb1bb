// npm run bench [-- suite [case …]]
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { TABLE_HEAD, tableLine, type Suite } from './harness/report.js';

const suiteFile = (folder: string): URL => new URL(`${folder}/suite.ts`, import.meta.url);
const SUITES = readdirSync(new URL('.', import.meta.url)).filter((name) =>
  existsSync(suiteFile(name)),
);

function chosen(names: readonly string[], known: readonly string[]): readonly string[] {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no '${unknown}'. Choose from ${known.join(', ')}.`);
  return names.length > 0 ? names : known;
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen(process.argv.slice(2, 3), SUITES)) {
  const { suite } = (await import(suiteFile(name).href)) as { suite: Suite };
  console.log(`\n## ${name}\n\n${TABLE_HEAD}`);
  for (const item of chosen(process.argv.slice(3), Object.keys(suite))) {
    for await (const finding of suite[item]()) console.log(tableLine(finding));
  }
}
