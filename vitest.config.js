import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Each has a folder and an npm script of its own, since it is slow or needs more than Node.
const SUITES = ['docs', 'notebooks', 'package', 'peers', 'remote', 'spark'];

const source = (file) => fileURLToPath(new URL('src/', import.meta.url)) + file;
const project = (name, test) => ({ extends: true, test: { name, ...test } });

export default defineConfig({
  resolve: {
    alias: [
      { find: /^geoframes$/, replacement: source('index.ts') },
      { find: /^geoframes\/(\w+)$/, replacement: source('$1.ts') },
    ],
  },
  test: {
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: Math.min(availableParallelism(), 8),
    maxConcurrency: 2,
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      project('unit', {
        include: ['test/**/*.test.ts'],
        exclude: SUITES.map((suite) => `test/${suite}/**`),
      }),
      ...SUITES.map((suite) => project(suite, { include: [`test/${suite}/**/*.test.ts`] })),
    ],
  },
});
