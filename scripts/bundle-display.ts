// What pictures and map pages need in dist/: the script of the page, and one font.
import { copyFileSync } from 'node:fs';
import { build } from 'esbuild';

const FONTS = 'node_modules/dejavu-fonts-ttf';

export async function bundleDisplay(): Promise<void> {
  copyFileSync(`${FONTS}/ttf/DejaVuSansCondensed.ttf`, 'dist/font.ttf');
  copyFileSync(`${FONTS}/LICENSE`, 'dist/font-licence.txt');
  await build({
    entryPoints: ['src/frame/display/page/viewer.ts'],
    outfile: 'dist/viewer.js',
    bundle: true,
    minify: true,
    target: 'es2022',
    logLevel: 'warning',
  });
}
