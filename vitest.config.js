import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/fixtures/**', 'test/matrix/**'],
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: '100%',
    isolate: false,
    setupFiles: ['test/support/fresh-modules.ts'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // The built package and the compiled fixtures load through Node itself, as they do for users.
    server: { deps: { external: [/\/dist\/(esm|cjs)\//, /tenon-fixture-/] } },
  },
});
