import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  {
    ignores: [
      '**/dist',
      '**/.generated',
      'docs/api',
      'test/fixtures/record-format-*',
      'test/matrix/libraries/src/generated',
    ],
  },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }] },
  },
  {
    files: ['src/**/*.ts', 'transformer/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  // `any` as a wildcard is what these files test.
  { files: ['test/matrix/libraries/src/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
