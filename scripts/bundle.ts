// The scripts of dist/: one library, and a thin file for each entry point.
//
// One file loads much faster than a chunk for each lazy import, on every thread. It is CommonJS so
// that modules, and the packages that they import, still run only on first use.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';

/** What users import, by the name of its file in dist/. */
const ENTRY_POINTS: Readonly<Record<string, string>> = {
  index: './src/index.ts',
  spark: './src/spark.ts',
  sql: './src/sql.ts',
};
/** What a thread or a process runs. */
const PROGRAMS: Readonly<Record<string, string>> = {
  worker: './src/worker.ts',
  'spark-worker': './src/spark-worker.ts',
  'spark-cluster': './src/spark-cluster.ts',
};

const require = createRequire(import.meta.url);

/** Any package that is bundled asks that its licence go with it. */
function licencesOf({ outputs }: Metafile): string {
  const files = Object.values(outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0),
  );
  const folders = new Set(
    files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /^(licen[cs]e|notice)/i.test(name))
        .map(
          (name) =>
            `## ${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`,
        ),
    )
    .join('\n');
}

const COMMON: BuildOptions & { readonly metafile: true } = {
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20.19',
  preserveSymlinks: true,
  metafile: true,
  logLevel: 'warning',
};

/** The mathjs parser is cut out of its package, which is slow to load, into a file of its own. */
async function bundleParser(): Promise<void> {
  const entryPoints = ['src/table/expression/mathjs-parser.ts'];
  const { metafile } = await build({ ...COMMON, entryPoints, outfile: 'dist/parser.cjs' });
  writeFileSync('dist/parser-licences.md', licencesOf(metafile));
}

const parserApart: Plugin = {
  name: 'parser apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/mathjs-parser\.js$/ }, () => ({
      path: './parser.cjs',
      external: true,
    })),
};

async function bundleLibrary(): Promise<void> {
  const loaders = Object.entries({ ...ENTRY_POINTS, ...PROGRAMS }).map(
    ([name, source]) => `exports['${name}'] = () => require('${source}');`,
  );
  const { outputFiles } = await build({
    ...COMMON,
    stdin: { contents: loaders.join('\n'), resolveDir: '.' },
    write: false,
    packages: 'external',
    plugins: [parserApart],
    // A package that is being imported cannot be required meanwhile, so all are required.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__filename' },
  });
  const code = outputFiles[0].text
    // With this flag, esbuild would take a required ES module for its own default export.
    .replace(/(__toESM\(require\("[^"]+"\)), 1\)/g, '$1)')
    // A name that is not known here is that of a user's module.
    .replace(/__toESM\(require\((\w+)\)\)/g, 'import($1)')
    // V8 reads a source that is all ASCII faster.
    .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync('dist/library.cjs', code);
}

export async function bundleScripts(): Promise<void> {
  await Promise.all([bundleParser(), bundleLibrary()]);
  const library = require(resolve('dist/library.cjs')) as Record<string, () => object>;
  for (const name of Object.keys(ENTRY_POINTS)) {
    const lines = [
      "import { createRequire } from 'node:module';",
      "const library = createRequire(import.meta.url)('./library.cjs');",
      `export const { ${Object.keys(library[name]()).join(', ')} } = library.${name}();`,
    ];
    writeFileSync(`dist/${name}.js`, `${lines.join('\n')}\n`);
  }
  for (const name of Object.keys(PROGRAMS)) {
    writeFileSync(
      `dist/${name}.cjs`,
      `#!/usr/bin/env node\nrequire('./library.cjs')['${name}']();\n`,
      { mode: 0o755 },
    );
  }
}
