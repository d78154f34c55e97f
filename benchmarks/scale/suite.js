import { join } from 'node:path';
import { application, countCheck, modulesOf } from '../support/graph.js';
import { atMost, summarize } from '../support/samples.js';
import { compilers, node, project } from '../support/workspace.js';

const FULL = { sizes: [2000, 20_000], rounds: 3 };
const QUICK = { sizes: [40, 400], rounds: 1 };
const SERVICES_PER_FILE = 10;
const MOST_GROWTH = 12;

/** Each step includes those before it. */
const STEPS = {
  scan: { title: 'Scan', work: 'await kernel.load()' },
  compile: { title: 'Scan and compile', work: 'await kernel.compile()' },
  boot: { title: 'Scan, compile, boot and make every service', work: '(await kernel.boot()).get(await rootClass())' },
};

const MEASURES = {
  time: { label: 'time', unit: 'ms' },
  memory: { label: 'growth of resident memory', unit: 'MiB' },
};

export const ids = Object.keys(STEPS);

/** Node's own start and the loading of Tenon are left out: as fixed costs they would flatter the ratio. */
const mainOf = (step, size) => `import { Kernel } from 'tenon-di/kernel';
let defined;
const configure = (builder) => void (defined = builder.definitions().length);
const rootClass = async () => (await import('./services/part${Math.floor((size - 1) / SERVICES_PER_FILE)}.js')).Service0;
const kernel = new Kernel({ root: import.meta.url, scan: './services', configure });
const [memoryBefore, start] = [process.memoryUsage.rss(), performance.now()];
const result = ${STEPS[step].work};
const time = performance.now() - start;
const memory = (process.memoryUsage.rss() - memoryBefore) / 2 ** 20;
if (defined !== ${size}) throw new Error('Wrong number of services: ' + defined);
${step === 'boot' ? `const root = result;\n${countCheck(size)}` : ''}
console.log(JSON.stringify({ time, memory }));`;

function build(size) {
  const sources = { typed: true, head: "import { Service } from 'tenon-di';", decorator: '@Service()' };
  const files = modulesOf(application(size), SERVICES_PER_FILE).write('src/services', sources);
  for (const step of ids) files[`dist/${step}.js`] = mainOf(step, size);
  return project(`scale/${size}`, files, compilers.tenon);
}

export function run(chosen, quick) {
  const { sizes, rounds } = quick ? QUICK : FULL;
  const folders = sizes.map(build);
  return chosen.flatMap((step) => {
    const samples = sizes.map(() => []);
    for (let round = 0; round < rounds; round++) {
      folders.forEach((folder, index) => samples[index].push(JSON.parse(node([join(folder, `dist/${step}.js`)]))));
    }
    return Object.entries(MEASURES).map(([measure, { label, unit }]) => {
      const rows = sizes.map((size, index) =>
        summarize(
          { name: `${size.toLocaleString('en-US')} services` },
          samples[index].map((sample) => sample[measure]),
        ),
      );
      const targets = [atMost('growth for 10 times the services', rows[1].value / rows[0].value, MOST_GROWTH)];
      return {
        id: `${step}-${measure}`,
        title: `${STEPS[step].title}: ${label}`,
        unit,
        reference: rows[0].subject,
        rows,
        targets,
      };
    });
  });
}
