import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { atMost, summarize, turns } from '../support/samples.js';
import { node } from '../support/workspace.js';
import { COMPILERS, installed, LoopProject, peer } from './projects.js';

const FULL = { size: 500, rounds: 5 };
const QUICK = { size: 6, rounds: 1 };

const TENON = 'node_modules/tenon-di/dist/esm/cli.js';
const TSX = join(peer('tsx'), 'dist/cli.mjs');
const VITEST = [join(installed('vitest'), 'vitest.mjs'), 'run'];
const tsc = (version) => join(COMPILERS[version], 'bin/tsc');

/** tsx keeps its cache in the folder for temporary files. No other variable is inherited, as some slow Node's start. */
const optionsFor = ({ dir }) => ({
  cwd: dir,
  env: { PATH: dirname(process.execPath), TMPDIR: join(dir, '.tmp'), NO_COLOR: '1' },
});

function clearCaches(project) {
  for (const path of ['.tmp', 'node_modules/.cache']) project.remove(path);
  mkdirSync(join(project.dir, '.tmp'));
}

/** A subject that is a whole process. With `prints`, it must show the last edit. */
const command =
  (args, { before, prints } = {}) =>
  (project) => ({
    async sample() {
      before?.(project);
      // No person starts a command within a moment of saving.
      await sleep(50);
      const start = performance.now();
      const output = node(args, optionsFor(project));
      const time = performance.now() - start;
      if (prints && !output.includes(project.expected)) throw new Error(`${args.join(' ')} printed: ${output}`);
      return time;
    },
  });

/** A subject that keeps running. A sample is the time from a save until it prints what `resultOf` gives. */
const watching = (args, edit, resultOf, onSave) => (project, quick) => {
  const child = spawn(process.execPath, args, optionsFor(project));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  async function printed() {
    for (const end = Date.now() + 60_000; !output.includes(resultOf(project)); await sleep(2))
      if (Date.now() > end) throw new Error(`${args.join(' ')} printed: ${output}`);
  }
  const started = printed();
  return {
    input: child.stdin,
    async sample() {
      await started;
      // A person takes longer than this over an edit, and the tool may use the time.
      await sleep(quick ? 100 : 3000);
      output = '';
      const start = performance.now();
      project[edit]();
      onSave?.();
      await printed();
      return performance.now() - start;
    },
    stop: () => (child.kill('SIGTERM'), once(child, 'exit')),
  };
};

function running(title, goals, before) {
  const subject = (...args) => command([...args, 'src/main.ts'], { before, prints: true });
  return { title, goals, peer: 'tsx', byHand: () => subject(TSX), byTenon: subject(TENON, 'run') };
}

function building(title, prepare) {
  const before = (project) => (prepare(project), project.remove('dist'));
  const byHand = (version) => command([tsc(version)], { before });
  return { title, goals: { 6: 1.3, 7: 2.5 }, peer: 'tsc', byHand, byTenon: command([TENON, 'build'], { before }) };
}

/** The language server, beside a service with a fault, so that it publishes after each run. */
function serving(project, quick) {
  project.addFault();
  const subject = watching(
    [TENON, 'lsp', '--stdio'],
    'editSignature',
    () => 'service-not-found',
    saved,
  )(project, quick);
  function send(message) {
    const text = JSON.stringify({ jsonrpc: '2.0', ...message });
    subject.input.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  }
  function saved() {
    send({
      method: 'workspace/didChangeWatchedFiles',
      params: { changes: [{ uri: pathToFileURL(project.edited).href, type: 2 }] },
    });
  }
  send({
    id: 1,
    method: 'initialize',
    params: { processId: null, rootUri: pathToFileURL(project.dir).href, capabilities: {} },
  });
  send({ method: 'initialized', params: {} });
  return subject;
}

const total = ({ expected }) => expected;
const afterEdit = { before: (project) => project.editBody() };

/** A goal is a ratio to the peer, by the version of TypeScript. Without a peer it is milliseconds. */
const TABLES = {
  unchanged: running('tenon run, nothing changed', { 6: 1, 7: 1 }),
  edited: running("tenon run after an edit to a method's body", { 6: 2.5, 7: 1.5 }, afterEdit.before),
  signature: running("tenon run after an edit to a constructor's parameters", { 6: 2.5, 7: 1.5 }, (project) =>
    project.editSignature(),
  ),
  first: running('tenon run, the first time', { 7: 1.5 }, clearCaches),
  build: building('tenon build with its check, after an edit', (project) => project.editSignature()),
  'first-build': building('tenon build with its check, the first time', clearCaches),
  check: {
    title: 'tenon check after an edit',
    peer: 'tsc --noEmit',
    byHand: (version) => command([tsc(version), '--noEmit'], afterEdit),
    byTenon: command([TENON, 'check'], afterEdit),
  },
  vitest: {
    title: 'One Vitest file that makes every service, after an edit',
    peer: 'by hand',
    byHand: () => command(VITEST, { ...afterEdit, prints: true }),
    byTenon: command(VITEST, { ...afterEdit, prints: true }),
  },
  'run-watch': {
    title: 'From a save to the new result under tenon run --watch',
    peer: 'tsx watch',
    byHand: () => watching([TSX, 'watch', 'src/main.ts'], 'editBody', total),
    byTenon: watching([TENON, 'run', '--watch', 'src/main.ts'], 'editBody', total),
  },
  lsp: {
    title: 'From a save that changes the wiring to the diagnostics of tenon lsp',
    goals: { 6: 1000, 7: 1000 },
    byTenon: serving,
  },
  'dump-watch': {
    title: 'From a save that changes the wiring to the new dump under tenon dump --watch',
    goals: { 6: 300, 7: 300 },
    byTenon: watching([TENON, 'dump', '--watch', '--out', 'generated/container.js'], 'editSignature', () => 'Wrote'),
  },
};

export const ids = Object.keys(TABLES);

async function measure(id, version, folder, quick) {
  const { size, rounds } = quick ? QUICK : FULL;
  const { title, goals, peer: peerName, byHand, byTenon } = TABLES[id];
  const entries = [...(peerName ? [[peerName, byHand(version)]] : []), ['Tenon', byTenon]];
  const subjects = entries.map(([name, start], index) => {
    const project = new LoopProject(join(folder, `${id}-${version}-${index}`), size, version, name === 'Tenon');
    clearCaches(project);
    return { name, samples: [], ...start(project, quick) };
  });
  try {
    // The first round only fills the caches.
    for (let round = quick ? 0 : -1; round < rounds; round++)
      for (const index of turns(subjects, round + 1)) subjects[index].samples.push(await subjects[index].sample());
  } finally {
    for (const subject of subjects) await subject.stop?.();
  }
  const rows = subjects.map((subject) => summarize(subject, subject.samples.slice(-rounds)));
  const [label, divisor] = peerName ? [`times ${peerName}`, rows[0].value] : ['milliseconds', 1];
  const targets = goals?.[version] ? [atMost(`Tenon, ${label}`, rows.at(-1).value / divisor, goals[version])] : [];
  const heading = `${title}: ${size} files, TypeScript ${version}`;
  return { id: `${id}-${version}`, title: heading, unit: 'ms', reference: rows[0].subject, rows, targets };
}

export async function run(chosen, quick) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-bench-')));
  const tables = [];
  try {
    for (const id of chosen) for (const version of [7, 6]) tables.push(await measure(id, version, folder, quick));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return tables;
}
