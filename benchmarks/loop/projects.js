import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../support/graph.js';
import { needsOf, pathOf, serviceFile, writeProject } from '../support/service-project.js';
import { packageRoot } from '../support/workspace.js';

export const installed = (name) => join(packageRoot, 'node_modules', name);
export const peer = (name) => join(import.meta.dirname, '../node_modules', name);
export const COMPILERS = { 6: installed('typescript'), 7: peer('typescript-7') };

const plainFile = (index) =>
  serviceFile(index).replace(/^.*\n/, '').replace('@Service()\n', '').replace("Param<'limit', number>", 'number');

const importOf = (index) => `import { Service${index} } from './${pathOf(index)}.js';`;

/** What each program prints: the number that the last edit put into the service in the middle. */
const REPORT = "console.log('total ' + middle.total());";
const TEST = `import { expect, test } from 'vitest';
import { middle } from './wired.js';
test('total', () => { ${REPORT} expect(middle.total()).toBeTypeOf('number'); });`;

function byHand(count) {
  const made = (index) => `const s${index} = new Service${index}(${[...needsOf(index).map((it) => `s${it}`), 1]});`;
  const wired = [...range(count, importOf), ...range(count, made), `export const middle = s${count >> 1};`];
  return { 'src/wired.ts': wired.join('\n') };
}

const byTenon = (count) => ({
  'src/app.ts': `import { Kernel } from 'tenon-di/kernel';
export default new Kernel({ root: import.meta.url, scan: './group*/*.ts', configure: (it) => it.setParameter('limit', 1) });`,
  'src/wired.ts': `import kernel from './app.js';
${[count >> 1, count - 1].map(importOf).join('\n')}
const container = await kernel.boot();
container.get(Service${count - 1});
export const middle = container.get(Service${count >> 1});`,
  'vitest.config.js': "import tenon from 'tenon-di/plugin';\nexport default { plugins: [tenon.vite()] };",
});

/** A copy, as npm would install it: a tool treats a linked package as the project's own code. */
function installTenon(dir) {
  const folder = join(dir, 'node_modules/tenon-di');
  for (const name of ['dist', 'package.json']) cpSync(join(packageRoot, name), join(folder, name), { recursive: true });
  symlinkSync(join(packageRoot, 'node_modules'), join(folder, 'node_modules'), 'junction');
}

/** The same classes, wired by Tenon or by hand. */
export class LoopProject {
  #edits = 0;

  constructor(dir, count, version, usesTenon) {
    this.dir = dir;
    this.middle = count >> 1;
    const links = { typescript: COMPILERS[version], '@types': installed('@types'), vitest: installed('vitest') };
    const more = {
      ...(usesTenon ? byTenon(count) : byHand(count)),
      'src/main.ts': `import { middle } from './wired.js';\n${REPORT}`,
      'test/total.test.ts': TEST.replace('./wired', '../src/wired'),
    };
    writeProject(dir, count, links, { fileOf: usesTenon ? serviceFile : plainFile, more });
    if (usesTenon) installTenon(dir);
  }

  /** What a run prints once it has seen the last edit. */
  get expected() {
    return `total ${this.#edits}\n`;
  }

  get edited() {
    return join(this.dir, 'src', `${pathOf(this.middle)}.ts`);
  }

  addFault() {
    const text = "import { Service } from 'tenon-di';\n@Service() export class Faulty { constructor(date: Date) {} }";
    writeFileSync(join(this.dir, 'src/group0/faulty.ts'), text);
  }

  #change(edit) {
    const file = this.edited;
    this.#edits++;
    const text = readFileSync(file, 'utf8').replace(/amount, \d+\);/, `amount, ${this.#edits});`);
    writeFileSync(file, edit(text));
  }

  editBody() {
    this.#change((text) => text);
  }

  /** Renames a parameter, which changes the wiring. */
  editSignature() {
    this.#change((text) => text.replace(/(?<=readonly |this\.)limit\d*/g, `limit${this.#edits}`));
  }

  remove(path) {
    rmSync(join(this.dir, path), { recursive: true, force: true });
  }
}
