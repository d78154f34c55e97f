import { join } from 'node:path';
import { each } from '../support/graph.js';
import { atLeast, atMost, fastestModes, summarize, turns, valueOf } from '../support/samples.js';
import { withWorkers } from '../support/workers.js';
import { compilers, project } from '../support/workspace.js';
import { scenarios } from './scenarios.js';
import { names, subjects } from './subjects.js';

/** What the optimiser decides differs between processes, so each subject gets several. */
const FULL = { processes: 3, rounds: 7, warmUp: 150, slice: 15 };
const QUICK = { processes: 1, rounds: 1, warmUp: 1, slice: 1 };

export const ids = scenarios.map(({ id }) => id);

/** A function that runs the scenario `count` times. Results go into `kept`, so that none can be optimised away. */
function loopOf(subject, { id, kind, roots }) {
  const { key, get } = (kind === 'locator' && subject.locator) || subject;
  const hasKeys = kind !== 'scope' && roots.length > 1;
  const operation =
    kind === 'scope'
      ? subject.scope(roots, id)
      : `result = ${get(hasKeys ? `${id}Keys[index & ${roots.length - 1}]` : key(roots[0]), id)};`;
  return `${hasKeys ? `const ${id}Keys = [${roots.map((root) => key(root)).join(', ')}];` : ''}
export ${operation.includes('await ') ? 'async ' : ''}function ${id}Loop(count, kept) {
  const last = kept.length - 1;
  for (let index = 0; index < count; index++) {
    let result;
    ${operation}
    kept[index & last] = result;
  }
}`;
}

function moduleOf(subject, index) {
  const code = `${subject.setUp}\n${each(scenarios, (scenario) => loopOf(subject, scenario))}`;
  const folder = project(`resolve/${index}`, { ...subject.files, 'main.js': code }, subject.files && compilers.tenon);
  return join(folder, 'main.js');
}

function tableOf({ id, title, peer, baseline }, samples) {
  const modes = subjects.map((subject, index) => summarize(subject, samples[index]));
  const rows = fastestModes(modes);
  const tenon = valueOf(rows, names.tenon);
  const fastest = rows.find(({ subject }) => names.peers.includes(subject));
  const targets = [
    peer && atLeast(`times as fast as ${fastest.subject}`, fastest.value / tenon, peer),
    baseline && atMost(`times the time of ${names.baseline}`, tenon / valueOf(rows, names.baseline), baseline),
  ].filter(Boolean);
  const slowerModes = modes.filter((row) => !rows.includes(row));
  return { id, title, unit: 'ns', reference: names.tenon, rows, slowerModes, targets };
}

export async function run(chosen, quick) {
  const { processes, rounds, warmUp, slice } = quick ? QUICK : FULL;
  const worker = join(import.meta.dirname, 'worker.js');
  const commands = subjects.map((subject, index) => [worker, moduleOf(subject, index), String(warmUp)]);
  const samples = Object.fromEntries(chosen.map((id) => [id, subjects.map(() => [])]));
  for (let generation = 0; generation < processes; generation++) {
    await withWorkers(commands, async (workers) => {
      for (let round = 0; round < rounds; round++) {
        for (const id of chosen) {
          for (const index of turns(workers, generation * rounds + round)) {
            samples[id][index].push(await workers[index].ask({ id, milliseconds: slice }));
          }
        }
      }
    });
  }
  return scenarios.filter(({ id }) => chosen.includes(id)).map((scenario) => tableOf(scenario, samples[scenario.id]));
}
