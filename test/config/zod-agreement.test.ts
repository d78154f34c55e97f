import fc from 'fast-check';
import { processConfig } from 'tenon-di/config';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { settings as settingsFor } from '../properties/settings.js';
import { cases, seen } from './zod-agreement.js';

const settings = settingsFor(1500);
const timeout = 30_000 + settings.numRuns * 10;

function outcome(action) {
  try {
    return { data: action() };
  } catch {
    return 'refused';
  }
}

const isPlain = (value) =>
  Object(value) !== value ||
  ([Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value)) && Object.values(value).every(isPlain));

const holdsNull = (value) => value === null || (typeof value === 'object' && Object.values(value).some(holdsNull));

// The second round has zod/compile, which cannot be switched off again.
describe.each(['zod', 'zod/compile'])('with %s', (module) => {
  it("one layer gives what zod's own parse gives, and callbacks see only plain data", { timeout }, async () => {
    await import(module);
    let [accepted, refused] = [0, 0];
    fc.assert(
      fc.property(cases, ({ text, make, value }) => {
        const schema = z.strictObject({ key: make(z.strictObject) });
        const zods = outcome(() => schema.parse({ key: value }));
        seen.length = 0;
        const ours = outcome(() => processConfig(schema, [{ key: value }]));
        expect(seen.filter((it) => !isPlain(it))).toEqual([]);
        // The two departures: `key:` with no value is an empty collection, and no `catch` hides an unknown key.
        if (holdsNull(value) && (zods === 'refused' || text.includes('catch('))) return;
        if (ours === 'refused' && text.includes('catch(') && /object|partial|variant|and/.test(text)) return;
        expect(ours).toEqual(zods);
        if (ours === 'refused') refused++;
        else accepted++;
        // An object that zod would strip is as closed as a strict one.
        if (!/xor|catch\(|codec\(/.test(text))
          expect(outcome(() => processConfig(z.object({ key: make(z.object) }), [{ key: value }]))).toEqual(zods);
      }),
      settings,
    );
    expect(Math.min(accepted, refused)).toBeGreaterThan(settings.numRuns / 10);
  });

  it('layers still merge through unions and preprocessing', async () => {
    await import(module);
    const server = z.object({ host: z.string(), tags: z.array(z.string()) });
    const short = z.preprocess((it) => (typeof it === 'string' ? { host: it } : it), server);
    const schema = z.object({ a: z.xor([z.int(), short]), b: z.union([z.object({ x: z.int().optional() }), server]) });
    const layers = [
      { a: 'h', b: { host: 'g' } },
      { a: { tags: ['t'] }, b: { tags: [] } },
    ];
    expect(processConfig(schema, layers)).toEqual({ a: { host: 'h', tags: ['t'] }, b: { host: 'g', tags: [] } });
  });
});
