import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A layer may import only the layers of later groups.
const layerGroups = [['frame'], ['raster', 'dcel', 'flocks'], ['vector'], ['table'], ['engine']];

const importDirection = layerGroups.flatMap((group, depth) =>
  group.map((layer) => {
    const barred = layerGroups
      .slice(0, depth + 1)
      .flat()
      .filter((other) => other !== layer);
    const entryPoints = layer === 'frame' ? ['index'] : ['index', 'registry'];
    const names = [...barred.map((name) => `${name}\\W`), ...entryPoints.map((n) => `${n}\\.js`)];
    const regex = `^(\\.\\.\\W)+(${names.join('|')})`;
    const message = `src/${layer} may import only from the layers below it.`;
    return {
      files: [`src/${layer}/**/*.ts`],
      rules: {
        'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
        'no-restricted-syntax': [
          'error',
          { selector: `ImportExpression[source.value=/${regex}/]`, message },
        ],
      },
    };
  }),
);

export default defineConfig(
  globalIgnores(['dist', '.cache']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['*.js'], languageOptions: { globals: { URL: 'readonly' } } },
  {
    files: ['**/*.cjs'],
    languageOptions: {
      globals: { console: 'readonly', process: 'readonly' },
      sourceType: 'commonjs',
    },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['{src,scripts,bench,examples}/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  importDirection,
);
