// Usage: npm run bench -- [--quick] [suite | suite:table]...
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join, relative } from 'node:path';
import * as http from './http/suite.js';
import * as loop from './loop/suite.js';
import * as resolve from './resolve/suite.js';
import * as scale from './scale/suite.js';
import * as startup from './startup/suite.js';
import * as testing from './testing/suite.js';
import { formatTable } from './support/report.js';
import { generated, node, packageRoot } from './support/workspace.js';

const SUITES = { resolve, startup, scale, http, testing, loop };
const FILTERS = Object.entries(SUITES).flatMap(([name, suite]) => [name, ...suite.ids.map((id) => `${name}:${id}`)]);

const quick = process.argv.includes('--quick');
const filters = process.argv.slice(2).filter((argument) => argument !== '--quick');
const unknown = filters.find((filter) => filter !== 'transformer' && !FILTERS.includes(filter));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from:\n  ${[...FILTERS, 'transformer'].join('\n  ')}`);
  process.exit(2);
}

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const machine = `Node ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
const versions = { 'tenon-di': manifestOf(packageRoot).version };
for (const name of Object.keys(manifestOf(import.meta.dirname).dependencies)) {
  versions[name] = manifestOf(join(import.meta.dirname, 'node_modules', name)).version;
}
console.log(quick ? 'A quick run checks that every subject works. Its figures mean nothing.' : machine);

const tables = [];
for (const [name, suite] of Object.entries(SUITES)) {
  const ids = suite.ids.filter(
    (id) => filters.length === 0 || filters.includes(name) || filters.includes(`${name}:${id}`),
  );
  if (ids.length === 0) continue;
  for (const table of await suite.run(ids, quick)) {
    console.log(formatTable(table, !quick));
    tables.push({ ...table, id: `${name}:${table.id}`, machine, versions, date: new Date().toISOString() });
  }
}

if (tables.length > 0) {
  // A run with filters replaces only its own tables.
  const file = join(generated, quick ? 'results-quick.json' : 'results.json');
  const earlier = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  mkdirSync(generated, { recursive: true });
  writeFileSync(file, JSON.stringify({ ...earlier, ...Object.fromEntries(tables.map((it) => [it.id, it])) }, null, 1));
  const targets = tables.flatMap((table) => table.targets);
  const verdict = quick
    ? 'Every subject was verified.'
    : `${targets.filter(({ met }) => met).length} of ${targets.length} targets met.`;
  console.log(`\n${verdict} Results: ${relative(process.cwd(), file)}`);
}

if (filters.includes('transformer')) {
  node([join(import.meta.dirname, 'transformer/run.js'), ...(quick ? ['1'] : [])], { stdio: 'inherit' });
}
