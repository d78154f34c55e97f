// Bundles each entry of package.json, because every module that Node loads costs start-up time.
// `--no-types` skips the slow part and keeps the declarations of the last full build.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, relative } from 'node:path';
import { build } from 'rolldown';
import { buildGraphPage } from './build-graph-page.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const withTypes = !process.argv.includes('--no-types');

/** Tells builds of one version apart, as when Tenon is installed from git, so that none uses another's cache. */
const sourceDigest = ['src', 'transformer']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((file) => file.endsWith('.ts'))
  .sort()
  .reduce((hash, file) => hash.update(readFileSync(file)), createHash('sha1').update(manifest.version))
  .digest('hex');

/** An export's `types` path mirrors its source file, so package.json is the only list of entries. */
function entriesOf(condition) {
  const targets = Object.values(manifest.exports).flatMap((entry) => entry[condition] ?? []);
  return Object.fromEntries(
    targets.map((target) => [
      target.default.replace(/^\.\/dist\/\w+\/(.+)\.js$/, '$1'),
      target.types.replace(/^\.\/dist\/\w+\/types\/(.+)\.d\.ts$/, '$1.ts'),
    ]),
  );
}

/** Left to itself, the bundler would spread what every program loads over some twenty modules. The first match wins. */
const CHUNKS = Object.entries({
  runtime:
    /src.(runtime.(?!node|env)|base.(errors|secrets|booting|record-|lent-keys|parameter-names|code-revision|variable-tests))/,
  variables: /src.(runtime.(env|node-env-files)|base.(processors|encodings))\.ts$/,
  annotations:
    /src.(annotations.|types.|base.(nearest|plain-data|module-paths|own-bundles|grouping)|definition.(references|bundle)\.)/,
  kernel: /src.(definition.|compiler.|codegen.|discovery.(?!reflection)|kernel.[\w-]+\.ts$)/,
}).map(([name, pattern]) => ({ name, test: (id) => pattern.test(relative('.', id)) }));

/** One character past ASCII makes Node decode a whole module slowly, and V8 keep it at two bytes a character. */
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_options, files) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(files)) file.code = file.code.replace(/[\u0080-\uffff]/g, escaped);
  },
};

async function bundle(format, input, dir = `dist/${format}`) {
  for (const name of existsSync(dir) ? readdirSync(dir) : []) {
    if (withTypes || name !== 'types') rmSync(`${dir}/${name}`, { recursive: true });
  }
  await build({
    input,
    platform: 'node',
    plugins: [asciiOnly],
    external: (id) => !id.startsWith('.') && !isAbsolute(id) && !Object.values(input).includes(id),
    transform: {
      target: 'es2022',
      define: {
        TENON_VERSION: JSON.stringify(manifest.version),
        TENON_BUILD: JSON.stringify(sourceDigest),
        TENON_COMMONJS: String(format === 'cjs'),
      },
    },
    output: {
      dir,
      format,
      chunkFileNames: 'chunks/[name]-[hash].js',
      exports: 'named',
      dynamicImportInCjs: false,
      codeSplitting: Object.keys(input).length > 1 ? { groups: CHUNKS } : true,
      comments: { jsdoc: false },
    },
  });
}

// Not exported: the command, the loader's thread, and the project API on which the other hosts stand, for its tests.
const internal = {
  cli: 'src/cli/main.ts',
  'dump-server': 'src/cli/dump/server.ts',
  project: 'transformer/hosts/project/index.ts',
  'loader-thread': 'transformer/hosts/loader/thread.ts',
};
await bundle('esm', { ...entriesOf('import'), ...internal });
chmodSync(manifest.bin.tenon, 0o755);
// On its own, or what it shares with the kernel would be split into more modules for every program to load.
await bundle('esm', { main: 'src/cli/inspect/main.ts' }, 'dist/esm/inspect');
await buildGraphPage('dist/graph.html');
// Node itself requires the ES modules, through `module-sync`. This copy is for Jest, which cannot.
const required = Object.entries(entriesOf('require')).filter(([name]) => name !== 'register');
await bundle('cjs', Object.fromEntries(required));
cpSync('transformer/hosts/loader/register.cjs', 'dist/cjs/register.js');
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');

if (withTypes) {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/lib/tsc.js')], {
    stdio: 'inherit',
  });
  cpSync('dist/esm/types', 'dist/cjs/types', { recursive: true });
}
