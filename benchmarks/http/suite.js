import { join } from 'node:path';
import { atLeast, pairedRatio, summarize, turns } from '../support/samples.js';
import { withWorkers } from '../support/workers.js';
import { compilers, project } from '../support/workspace.js';
import { filesOf } from './application.js';
import { requestsPerSecond } from './load.js';

// With fewer rounds, the machine's drift parts the two shares below.
const FULL = { processes: 12, rounds: 60, warmUp: 1500, slice: 80 };
const QUICK = { processes: 1, rounds: 1, warmUp: 20, slice: 20 };

const VARIANTS = {
  scope: { title: 'Fastify with a scope per request', target: 0.95 },
  current: { title: 'Fastify with Current, beside AsyncLocalStorage by hand' },
};
const SUBJECTS = [
  { name: 'hand-wired', file: 'hand.js' },
  { name: 'Tenon', file: 'tenon.js' },
  { name: 'hand-wired, with an empty hook', file: 'hook.js' },
];

export const ids = Object.keys(VARIANTS);

async function measure(id, { processes, rounds, warmUp, slice }) {
  const folder = project(`http/${id}`, filesOf(id), compilers.tenon);
  const commands = SUBJECTS.map(({ file }) => [join(folder, file)]);
  const samples = SUBJECTS.map(() => []);
  for (let generation = 0; generation < processes; generation++) {
    await withWorkers(commands, async (servers) => {
      for (const { ready: port } of servers) await requestsPerSecond(port, warmUp);
      for (let round = 0; round < rounds; round++) {
        for (const index of turns(servers, round))
          samples[index].push(await requestsPerSecond(servers[index].ready, slice));
      }
    });
  }
  const rows = SUBJECTS.map((subject, index) => summarize(subject, samples[index]));
  const { title, target } = VARIANTS[id];
  const targets = target
    ? [
        atLeast('share of the hand-wired rate, round by round', pairedRatio(samples[1], samples[0]), target),
        atLeast('share of the hand-wired rate, by the medians', rows[1].value / rows[0].value, target),
      ]
    : [];
  return { id, title, unit: 'requests/s', higherIsBetter: true, reference: rows[0].subject, rows, targets };
}

export async function run(chosen, quick) {
  const tables = [];
  for (const id of chosen) tables.push(await measure(id, quick ? QUICK : FULL));
  return tables;
}
