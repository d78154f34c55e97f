// One subject's process. It verifies and warms up every scenario before it times any, whatever the filters say, so that
// the container's code has seen many classes, as it has in an application.
import { pathToFileURL } from 'node:url';
import { scenarios } from './scenarios.js';
import { verify } from './verify.js';

const [file, warmUp] = process.argv.slice(2);
const loops = await import(pathToFileURL(file));

/** Small, so that few results outlive a minor collection. */
const kept = new Array(8).fill(null);
const batches = new Map(scenarios.map(({ id }) => [id, 64]));

/** Nanoseconds per operation. A batch grows until it takes a millisecond, beside which reading the clock is nothing. */
async function time(id, milliseconds) {
  const start = performance.now();
  let [operations, now] = [0, start];
  do {
    const [count, before] = [batches.get(id), now];
    await loops[`${id}Loop`](count, kept);
    now = performance.now();
    operations += count;
    if (now - before < 1) batches.set(id, count * 2);
  } while (now - start < milliseconds);
  return ((now - start) * 1e6) / operations;
}

for (const scenario of scenarios) {
  // Twice over the most keys that a scenario has.
  const results = new Array(128).fill(null);
  await loops[`${scenario.id}Loop`](results.length, results);
  verify(scenario, results);
}
for (let pass = 0; pass < 2; pass++) for (const { id } of scenarios) await time(id, warmUp / 2);
process.on('message', async ({ id, milliseconds }) => process.send(await time(id, milliseconds)));
process.send('ready');
