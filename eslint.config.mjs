import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// A layer may import only from the layers after it.
const layers = [['cli', 'nvim'], ['gateway'], ['workspace'], ['targets'], ['compdb'], ['util']];

const importDirection = layers.flatMap((layer, depth) =>
  layer.map((name) => {
    const forbidden = layers
      .slice(0, depth + 1)
      .flat()
      .filter((other) => other !== name);
    const pattern = {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: 'Imports run one way; see doc/architecture.md.',
    };
    return {
      files: [`src/${name}/**`],
      rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
    };
  }),
);

export default [
  { ignores: ['dist', 'example'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  ...ts.configs.recommendedTypeChecked.map((config) => ({ ...config, files: ['src/**/*.ts'] })),
  { files: ['src/**/*.ts'], languageOptions: { parserOptions: { projectService: true } } },
  ...importDirection,
];
