import { join } from 'node:path';
import { application, countCheck, modulesOf, range } from '../support/graph.js';
import { atMost, summarize } from '../support/samples.js';
import { compilers, node, project } from '../support/workspace.js';

const SERVICES_PER_FILE = 10;
const MOST_PERCENT = 5;

export const ids = ['further'];

/** Each boot has a new kernel, fake and parameter object, as each test would. The import of Tenon is left out. */
const mainOf = (size) => `import { Kernel } from 'tenon-di/kernel';
import { testKernel } from 'tenon-di/testing';
const times = [];
for (let index = 0; index < 11; index++) {
  const [fake, start] = [{}, performance.now()];
  const container = await testKernel(new Kernel({ root: import.meta.url, scan: './services' }))
    .parameter('fresh', { list: [1] })
    .replace((await import('./services/part0.js')).Settings, fake)
    .boot();
  const root = container.get((await import('./services/part${Math.floor((size - 1) / SERVICES_PER_FILE)}.js')).Service0);
  times.push(performance.now() - start);
  ${countCheck(size)}
  if (root.settings !== fake) throw new Error('Wrong fake');
  await container.dispose();
}
console.log(JSON.stringify(times));`;

export function run(_chosen, quick) {
  const [size, rounds] = quick ? [40, 1] : [1000, 5];
  const sources = { typed: true, head: "import { Service } from 'tenon-di';", decorator: '@Service()' };
  const files = modulesOf(application(size), SERVICES_PER_FILE).write('src/services', sources);
  const folder = project(`testing/${size}`, { ...files, 'dist/main.js': mainOf(size) }, compilers.tenon);
  const runs = range(rounds, () => JSON.parse(node([join(folder, 'dist/main.js')])));
  const rows = [
    summarize(
      { name: 'first' },
      runs.map(([first]) => first),
    ),
    summarize(
      { name: 'further' },
      runs.flatMap((times) => times.slice(1)),
    ),
  ];
  const title = `A test's container of ${size.toLocaleString('en-US')} services, with every service made`;
  const targets = [
    atMost('a further one, in percent of the first', (100 * rows[1].value) / rows[0].value, MOST_PERCENT),
  ];
  return [{ id: 'further', title, unit: 'ms', reference: 'first', rows, targets }];
}
