import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { application, ways } from '../support/application.js';
import { frozenFolder, installed } from './frozen.js';

describe.each(['record-format-1-keys', 'record-format-2-keys'])('%s', async (fixture) => {
  const source = readFileSync(join(frozenFolder(fixture), 'src/services.ts'), 'utf8');
  const forms = [...source.matchAll(/class (\w+)Box implements Box<(.*)> \{ name/g)].map(([, name, type]) => ({
    name,
    type,
  }));
  const names = forms.map(({ name }) => name);
  const app = await application(
    {
      'services.ts': `
        import { idOf, Service } from 'tenon-di';
        ${/^import type .* from/m.exec(source)[0]} 'keyed';
        export { Hooked, keyed } from 'keyed';
        export { createContainer } from 'keyed/container';
        ${forms.map(({ name, type }) => `@Service() export class ${name}Hook implements Hook<${type}> { name = '${name}'; }`).join('\n')}
        @Service() export class Boxed { constructor(${forms.map(({ name, type }) => `readonly with${name}: Box<${type}>`).join()}) {} }
        @Service() export class Values { constructor(readonly settings: Settings, readonly config: AppConfig, readonly clock: Clock) {} }
        export const keys = [${forms.map(({ type }) => `idOf<Box<${type}>>()`).join()}];
        export const aliases = [idOf<Settings>(), idOf<AppConfig>(), idOf<Clock>()];`,
    },
    { check: true, rootFiles: installed(fixture, 'keyed') },
  );
  const { s } = app;
  const namesIn = (service) => Object.values(service).map((it) => it?.name);

  test.each(ways)('a new application and the library inject each other, through %s', async (way) => {
    const container = await app.start(way, { bundles: [s.keyed] });
    expect(names.length).toBeGreaterThan(25);
    expect(namesIn(container.get(s.Boxed))).toEqual(names);
    expect(namesIn(container.get(s.Hooked))).toEqual(names);
    expect(container.get(s.Values)).toMatchObject({
      settings: { port: 1 },
      config: { url: 'url' },
      clock: expect.any(Function),
    });
  });

  test("a new application's keys work on the library's dump", async () => {
    const container = await s.createContainer();
    expect(
      names.filter((name, index) => !container.has(s.keys[index]) || container.get(s.keys[index]).name !== name),
    ).toEqual([]);
    expect(s.aliases.map((key) => container.has(key))).toEqual([true, true, true]);
  });
});

test.each(ways)('the facts and products in records of format 2 decide matches, through %s', async (way) => {
  const app = await application(
    `import type { Links, Pool, Reacts, Renamed, Step, Trail } from 'keyed';
     export { keyed } from 'keyed';
     @Service() export class Asker {
       constructor(readonly reacts: Reacts<Renamed>, readonly trail: Trail<Renamed>, readonly pool: Pool, readonly steps: Step<any>[],
         readonly primary: Links['primary'], readonly replica?: Links['replica'], readonly dates?: Trail<Date>) {}
     }`,
    { check: true, rootFiles: installed('record-format-2-keys', 'keyed') },
  );
  const asker = (await app.start(way, { bundles: [app.s.keyed] })).get(app.s.Asker);
  const names = Object.values(asker).map((it) => (Array.isArray(it) ? it.map(({ name }) => name) : it?.name));
  expect(names).toEqual(['change', 'trail', 'pool', ['date', 'text'], 'primary', undefined, undefined]);
});
