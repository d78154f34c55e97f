import { join } from 'node:path';
import { application, countCheck, modulesOf } from '../support/graph.js';
import { atMost, fastestModes, summarize, turns, valueOf } from '../support/samples.js';
import { compilers, node, project } from '../support/workspace.js';
import { KERNEL, subjects } from './subjects.js';

const LAYOUTS = { 'one-file': 'in one file', 'file-each': 'with a file each' };
const FULL = { size: 1000, rounds: 15 };
const QUICK = { size: 30, rounds: 1 };

export const ids = Object.keys(LAYOUTS);

/** Builds one project for each kind of sources, and returns the main module of each subject. */
function build(layout, size) {
  const services = application(size);
  const modules = modulesOf(services, layout === 'one-file' ? size : 1);
  const mains = [];
  for (const sources of new Set(subjects.map((subject) => subject.sources))) {
    const files = modules.write(sources.typed ? 'src/services' : 'dist/services', sources);
    const users = [...subjects.entries()].filter(([, subject]) => subject.sources === sources);
    for (const [index, { first = '', all, main }] of users) {
      const imports = modules.imports(all ? services : services.slice(-1), './services');
      files[`dist/main${index}.js`] = [first, imports, main(services), countCheck(size)].join('\n');
    }
    const isTenon = sources.compiler === 'tenon';
    if (isTenon) files['dist/dump.js'] = `${KERNEL}\nawait kernel.dump('./container.js');`;
    const folder = project(`startup/${layout}-${size}/${sources.id}`, files, compilers[sources.compiler]);
    if (isTenon) node([join(folder, 'dist/dump.js')]);
    for (const [index] of users) mains[index] = join(folder, `dist/main${index}.js`);
  }
  return mains;
}

/**
 * Milliseconds from before the process starts until it has ended. It fails if its graph is wrong. It inherits no
 * variable: one such as NODE_EXTRA_CA_CERTS adds a fixed cost that would flatter every ratio.
 */
function time(main) {
  const start = performance.now();
  node([main], { stdio: 'inherit', env: { NODE_ENV: 'production' } });
  return performance.now() - start;
}

export function run(chosen, quick) {
  const { size, rounds } = quick ? QUICK : FULL;
  return chosen.map((id) => {
    const mains = build(id, size);
    // The first run reads the files from the disk.
    if (!quick) mains.forEach(time);
    const samples = subjects.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const index of turns(mains, round)) samples[index].push(time(mains[index]));
    }
    const rows = fastestModes(subjects.map((subject, index) => summarize(subject, samples[index])));
    const reference = subjects[0].name;
    const targets = subjects
      .filter(({ target }) => target)
      .map(({ name, target }) =>
        atMost(`${name}, times ${reference}`, valueOf(rows, name) / valueOf(rows, reference), target),
      );
    const title = `A process that starts ${size.toLocaleString('en-US')} services ${LAYOUTS[id]}`;
    return { id, title, unit: 'ms', reference, rows, targets };
  });
}
