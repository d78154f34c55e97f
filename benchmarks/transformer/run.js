// Times whole builds of 1,000 service files. Needs `npm run build` and `npm ci --prefix test/matrix`.
// Usage: node benchmarks/transformer/run.js [rounds]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeProject } from '../support/service-project.js';

const FILES = 1000;
const rounds = Number(process.argv[2] ?? 5);
const root = join(import.meta.dirname, '../..');
const installed = (name) => join(root, 'node_modules', name);
const compilers = { 6: installed('typescript'), 7: join(root, 'test/matrix/node_modules/typescript-7') };
if (!existsSync(compilers[7])) throw new Error('TypeScript 7 is missing. Run: npm ci --prefix test/matrix');

const tenon = [join(root, 'dist/esm/cli.js'), 'build', '--no-cache'];
const subjects = [
  { name: 'tsc 6', version: 6, args: [join(compilers[6], 'bin/tsc')], records: false },
  { name: 'tspc 6', version: 6, args: [installed('ts-patch/bin/tspc.js')], records: true, target: 'at most 1.15' },
  { name: 'tenon build, TypeScript 6', version: 6, args: tenon, records: true, target: 'at most 1.15' },
  { name: 'tenon build, TypeScript 7', version: 7, args: tenon, records: true, target: 'below 1' },
];

/** Seconds for one clean build, whose output is checked. */
function time({ name, args, records }, cwd) {
  rmSync(join(cwd, 'dist'), { recursive: true, force: true });
  const start = performance.now();
  execFileSync(process.execPath, args, { cwd, stdio: 'inherit' });
  const seconds = (performance.now() - start) / 1000;
  const last = readFileSync(join(cwd, `dist/group${(FILES - 1) % 20}/service${FILES - 1}.js`), 'utf8');
  if (last.includes('tenon/2 service') !== records) throw new Error(`${name} wrote the wrong output`);
  return seconds;
}

const folder = mkdtempSync(join(tmpdir(), 'tenon-bench-'));
try {
  for (const [version, typescript] of Object.entries(compilers)) {
    writeProject(join(folder, version), FILES, { typescript, 'tenon-di': root, '@types': installed('@types') });
  }
  // Subjects take turns, so that a busy moment hits them alike. The first round only warms the caches.
  const times = subjects.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    subjects.forEach((subject, index) => times[index].push(time(subject, join(folder, String(subject.version)))));
  }
  const medians = times.map((all) => all.slice(1).sort((a, b) => a - b)[rounds >> 1]);
  console.log(
    `${FILES} service files, median of ${rounds}, Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`,
  );
  const rows = subjects.map(({ name, target = '' }, index) => [
    name,
    {
      seconds: Number(medians[index].toFixed(2)),
      'against tsc 6': Number((medians[index] / medians[0]).toFixed(2)),
      target,
    },
  ]);
  console.table(Object.fromEntries(rows));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
