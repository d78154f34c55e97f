import tenon from 'tenon-di/plugin';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [tenon.vite()],
  // A new Postgres database takes some seconds.
  test: { testTimeout: 120_000, hookTimeout: 120_000 },
});
