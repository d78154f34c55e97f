import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/fixtures/**', 'test/matrix/**'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // The built package and the compiled fixtures load through Node itself, as they do for users.
    server: { deps: { external: [/\/dist\/(esm|cjs)\//, /tenon-fixture-/] } },
  },
});
