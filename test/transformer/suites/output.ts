import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeProject } from '../../support/compile.js';
import { load, loadCommonJs, recordOf } from '../records.js';
import { samples } from '../samples.js';

const files = {
  'decorated.ts': samples['decorated.ts'],
  'globals.ts': `
    import { Service } from 'tenon-di';
    export class Reflect {}
    export class Map {}
    export namespace Inner { @Service() export class Symbol {} }`,
  'options.ts': `export const priority = 7; export default 'named';`,
  'service.ts': `
    import { Factory, idOf, Service, type Param } from 'tenon-di';
    import id, { priority } from './options.js';
    export interface Mailer { send(): void }
    @Service({ id, priority, decorates: idOf<Mailer>() })
    export class Signup {
      static self = Signup
      size = 1
      @Factory({ priority }) *numbers(): Iterable<number> {}
      constructor(readonly from: Param<'from'>) {}
    }`,
  'mixed.ts': `
    import { defineTag, Service } from 'tenon-di';
    export const Route = defineTag('route');
    @Service() @Route() export class Page {}`,
};

const modes = {
  'ES modules': { compilerOptions: { declaration: true } },
  'ES modules, verbatim': { compilerOptions: { verbatimModuleSyntax: true, useDefineForClassFields: false } },
  'CommonJS, ES2017': { packageJson: { type: 'commonjs' }, compilerOptions: { target: 'es2017' } },
  'CommonJS, experimental decorators': {
    packageJson: { type: 'commonjs' },
    compilerOptions: { experimentalDecorators: true, isolatedModules: true },
  },
};

/** What the emitted code must do, whichever host wrote it. `emit` builds a folder and returns its diagnostics. */
export function describeOutput(emit: (dir: string) => string, typescript?: string) {
  describe.each(Object.entries(modes))('%s', (mode, options) => {
    const dir = writeProject(files, {
      ...options,
      compilerOptions: { types: [], ...options.compilerOptions },
      typescript,
    });
    const diagnostics = emit(dir);
    const loaded = async (name) => (mode.startsWith('CommonJS') ? loadCommonJs : load)(dir, `dist/${name}.js`);

    test('a service imports nothing of ours, and its arguments keep their imports', async () => {
      expect(diagnostics).toBe('');
      expect(readFileSync(join(dir, 'dist/service.js'), 'utf8')).not.toContain('tenon-di');
      const { Signup } = await loaded('service');
      expect(recordOf(Signup).values).toEqual([
        [{ id: 'named', priority: 7, decorates: 'app/service#Mailer' }],
        [{ priority: 7 }],
      ]);
      expect([Signup.self, { ...new Signup('a') }]).toEqual([Signup, { from: 'a', size: 1 }]);
    });

    test('an import of ours that is still used stays', async () => {
      expect(recordOf((await loaded('mixed')).Page).annotations).toEqual([
        { kind: 'service' },
        { kind: 'custom', value: 0 },
      ]);
    });

    test("a class that another's decorator replaces ends up with the record", async () => {
      const module = await loaded('decorated');
      for (const name of ['Subclassed', 'Proxied', 'Replaced', 'Frozen', 'default']) {
        expect(recordOf(module[name])).toMatchObject({ role: 'service', key: `app/decorated#${name}` });
        expect(Object.keys(module[name])).toEqual([]);
      }
      expect([new module.Subclassed().extra, module.calls, recordOf(module.Subclassed).values]).toEqual([
        true,
        ['noted'],
        [[{ id: 's' }]],
      ]);
    });

    test('classes named like globals work', async () => {
      expect(recordOf((await loaded('globals')).Inner.Symbol).key).toBe('app/globals#Inner.Symbol');
    });

    if (!options.compilerOptions.declaration) return;
    test('declarations hold no record', () => {
      expect(readFileSync(join(dir, 'dist/service.d.ts'), 'utf8')).toMatch(/^(?![^]*tenon:record)[^]*class Signup/);
    });
  });

  test("under emitDecoratorMetadata, other people's decorators keep theirs and ours cause no import", async () => {
    const dir = writeProject(
      {
        'setup.ts': `
          export const seen: unknown[] = [];
          (Reflect as any).metadata = (key: string, value: unknown) => () => void seen.push([key, value]);
          export const other = (_: object) => {};
          export class Dependency {}`,
        'theirs.ts': `
          import { Service } from 'tenon-di';
          import { Dependency, other } from './setup.js';
          @Service() @other export class Theirs { constructor(dependency: Dependency) {} }`,
        'a.ts': `
          import { Service, Lazy } from 'tenon-di';
          import { B } from './b.js';
          @Service() export class A { constructor(b?: B, again?: Lazy<B>) {} }`,
        'b.ts': `import { A } from './a.js'; export class B extends A {}`,
      },
      { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true, types: [] }, typescript },
    );
    expect(emit(dir)).toBe('');
    const original = Reflect.metadata;
    const { seen, Dependency } = await load(dir, 'dist/setup.js');
    await load(dir, 'dist/theirs.js');
    Reflect.metadata = original;
    expect(seen).toEqual([['design:paramtypes', [Dependency]]]);
    expect(recordOf((await load(dir, 'dist/a.js')).A).role).toBe('service');
  });
}
