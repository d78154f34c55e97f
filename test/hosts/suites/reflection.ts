import { describe, expect, test } from 'vitest';
import { project, tsconfig } from '../project.js';

const HEAD = `import { Factory, Init, Service, Tag } from 'tenon-di';
  import type { Current, Env, Lazy, Locator, Named, Param, Tagged } from 'tenon-di';
  import { Clock } from '../good/clock.js';\n`;

/** A `Clock` is always registered, so injecting one would be possible, and wrong. */
const inexpressible = [
  'Port',
  "Named<'other', Clock>",
  'Other',
  'Lazy<Clock>',
  'Current<Clock>',
  "Tagged<'tag', Clock>",
  "Locator<'tag', Clock>",
  "Param<'name'>",
  "Env<'NAME', number>",
  'Clock[]',
  'Clock | Port',
  'typeof Clock',
];

const sources = {
  'src/good/clock.ts': `import { Service } from 'tenon-di';\n@Service() export class Clock { now = 'noon'; }`,
  'src/good/services.ts': `${HEAD}
    export abstract class Store { abstract name: string; }
    export class Pool { size = 3; }
    @Service() @Tag('store') export class Disk extends Store { name = 'disk'; }
    @Service() export class Setup { @Factory() pool(_clock: Clock): Pool { return new Pool(); } }
    @Service() export class Report {
      state = 'cold';
      constructor(public clock: Clock, public store: Store, public pool: Pool) {}
      @Init() async warm() { this.state = 'warm'; }
    }
    @Service({ id: 'heir', fallback: true }) export class Heir extends Report { extra = 1; }
    class Middle extends Report { constructor(public own: unknown = 'default') { super(null!, null!, null!); } }
    @Service({ fallback: true }) export class Leaf extends Middle {}`,
  'src/bad/services.ts': `${HEAD}
    interface Port { now: string }
    type Other = Named<'other', Clock>;
    ${inexpressible.map((type, index) => `@Service() export class Bad${index} { constructor(_it: ${type}) {} }`).join('\n')}`,
  'src/main.ts': `import 'reflect-metadata';
    import { Kernel } from 'tenon-di/kernel';
    import { Clock } from './good/clock.js';
    import { Heir, Leaf, Report } from './good/services.js';
    const Foreign = (): ClassDecorator => () => {};
    @Foreign() class Legacy { constructor(public clock: Clock) {} }
    const kernel = new Kernel({ root: import.meta.url, scan: './good', reflection: true });
    const container = await kernel.with({ configure: (builder) => builder.register(Legacy) }).boot();
    const { clock, store, pool, state } = container.get(Report);
    const problems = (options: object) => kernel.with(options).compile().then(() => [], (error) => error.problems);
    console.log(JSON.stringify({
      wired: [clock.now, store.name, pool.size, state, container.get(Legacy).clock.now],
      inherited: [container.get(Heir).store.name, container.get(Leaf).own],
      bad: await problems({ scan: ['./good', './bad'] }),
      without: await problems({ reflection: false }),
    }));`,
};

const SWC = `import { transformFileSync } from '@swc/core';
  import { mkdirSync, writeFileSync } from 'node:fs';
  const parser = { syntax: 'typescript', decorators: true };
  const transform = { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false };
  for (const file of ${JSON.stringify(Object.keys(sources))}) {
    const output = file.replace('src', 'dist').replace(/ts$/, 'js');
    mkdirSync(output.replace(/[^/]+$/, ''), { recursive: true });
    writeFileSync(output, transformFileSync(file, { jsc: { target: 'es2022', parser, transform } }).code);
  }`;

const TSC = 'node_modules/typescript/bin/tsc';

/** `compiler` is `swc`, or the folder of the TypeScript whose plain `tsc` builds. */
export function describeReflection(name: string, compiler?: string) {
  describe(`reflection on the output of ${name}`, () => {
    const options = { experimentalDecorators: true, emitDecoratorMetadata: true, noCheck: true };
    const typescript = compiler === 'swc' ? undefined : compiler;
    const app = project({ ...sources, 'tsconfig.json': tsconfig(options), 'swc.js': SWC }, { typescript });
    let printed;
    const result = () => {
      if (printed) return printed;
      expect(app.node(compiler === 'swc' ? 'swc.js' : TSC)).toEqual({ status: 0, output: '' });
      const { status, output } = app.node('dist/main.js');
      expect(status, output).toBe(0);
      return (printed = JSON.parse(output));
    };

    test('wires by class, through base classes, factories and inherited constructors', () => {
      expect(result().wired).toEqual(['noon', 'disk', 3, 'warm', 'noon']);
      expect(result().inherited).toEqual(['disk', 'default']);
    });

    test('what it cannot express is an error that names the way out', () => {
      const refused = result().bad.map(({ code, message }) => `${code} ${/Bad\d+/.exec(message)}`);
      expect(refused.sort()).toEqual(inexpressible.map((_, index) => `argument-unresolvable Bad${index}`).sort());
      for (const { message } of result().bad) expect(message).toMatch(/arg\(\), or build with the transformer/);
    });

    test('without the option such a class is transformer-missing', () => {
      expect(new Set(result().without.map(({ code }) => code))).toEqual(new Set(['transformer-missing']));
      expect(result().without[0].message).toContain('reflection: true');
    });

    if (compiler === 'swc') return;
    test('under standard decorators @Init still runs, and a parameter is an error that says what to turn on', () => {
      const main = `import { Init, Service } from 'tenon-di';
        import { Kernel } from 'tenon-di/kernel';
        @Service() class Warm { @Init() start() { console.log('started'); } }
        @Service() class Needy { constructor(_warm: Warm) {} }
        const kernel = new Kernel({ root: import.meta.url, reflection: true, configure: (it) => it.register(Warm) });
        (await kernel.boot()).get(Warm);
        await kernel.with({ configure: (it) => it.register(Needy) }).boot();`;
      const standard = project({ 'src/main.ts': main, 'tsconfig.json': tsconfig({ noCheck: true }) }, { typescript });
      standard.node(TSC);
      expect(standard.node('dist/main.js').output).toMatch(/^started\n[^]*Needy[^]*emitDecoratorMetadata/);
    });
  });
}
