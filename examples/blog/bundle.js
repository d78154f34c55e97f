import { copyFileSync } from 'node:fs';
import { build } from 'esbuild';

await build({
  entryPoints: ['dist/production.js'],
  outfile: 'dist/release/server.mjs',
  bundle: true,
  minify: true,
  platform: 'node',
  format: 'esm',
  // Fastify is CommonJS, and requires Node's own modules.
  banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
});

// The Postgres engine is no JavaScript. PGlite reads it from beside the module that it runs in.
for (const file of ['pglite.wasm', 'pglite.data', 'initdb.wasm']) {
  copyFileSync(new URL(file, import.meta.resolve('@electric-sql/pglite')), `dist/release/${file}`);
}
