// Builds dist/: the two entry points with their lazy chunks, and a .wasm for each assembly/*.ts.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as {
  dependencies: Record<string, string>;
};

async function bundleScripts(): Promise<void> {
  for (const file of readdirSync('dist')) {
    if (file.endsWith('.js')) rmSync(`dist/${file}`);
  }
  await build({
    entryPoints: ['src/index.ts', 'src/worker.ts'],
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    // What is imported but not a dependency (the mathjs parser) is bundled, to load faster.
    external: Object.keys(manifest.dependencies),
    logLevel: 'warning',
  });
}

/** The modules of assembly/name.ts, if it has any, are in assembly/name/. */
function lastChangeOf(source: string): number {
  const folder = source.replace(/\.ts$/, '');
  const modules = existsSync(folder) ? readdirSync(folder).map((file) => `${folder}/${file}`) : [];
  return Math.max(...[source, ...modules].map((path) => statSync(path).mtimeMs));
}

async function compileKernels(): Promise<void> {
  const sources = existsSync('assembly') ? readdirSync('assembly') : [];
  for (const file of sources.filter((name) => name.endsWith('.ts'))) {
    const source = `assembly/${file}`;
    const target = `dist/${file.replace(/\.ts$/, '.wasm')}`;
    if (existsSync(target) && statSync(target).mtimeMs > lastChangeOf(source)) continue;
    const { main } = await import('assemblyscript/asc');
    const flags = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
    const { error } = await main([source, '-o', target, ...flags], { stderr: process.stderr });
    if (error) throw error;
  }
}

mkdirSync('dist', { recursive: true });
await Promise.all([bundleScripts(), compileKernels()]);
