import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const project = (name, test) => ({ extends: true, test: { name, ...test } });

export default defineConfig({
  resolve: { alias: { geoframes: fileURLToPath(new URL('src/index.ts', import.meta.url)) } },
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      project('unit', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/peers/**', 'test/package/**'],
      }),
      project('peers', { include: ['test/peers/**/*.test.ts'] }),
      project('package', { include: ['test/package/**/*.test.ts'] }),
    ],
  },
});
