import fc from 'fast-check';
import { TenonError } from 'tenon-di';
import { locator, param, ref } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { application, ways } from '../support/application.js';
import { settings } from './settings.js';

const app = await application(`
  export class Box { args: unknown[]; constructor(...args: unknown[]) { this.args = args; } }
  @Service() export class Anchor {}
`);

const PIECES = [
  ...'"\'`\\\n\r\0#<>,$%@.(){}',
  '${',
  '*/',
  '//',
  '$0',
  '.inner',
  '(class)#',
  'env(',
  '__proto__',
  'constructor',
  'toString',
  '\u2028',
  '\udc00',
  ');globalThis.injected=1;(',
];
const text = fc.oneof(
  fc
    .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 3 })), { minLength: 1, maxLength: 4 })
    .map((parts) => parts.join('')),
  fc.string({ unit: 'binary', minLength: 1 }),
);

test(
  'any text works as an id, an alias, a tag, a key and a parameter, or gets one of our errors',
  { timeout: 0 },
  async () => {
    const before = Object.getOwnPropertyNames(Object.prototype);
    let worked = 0;
    const staysText = async ([id, alias, tag, key, name, value]) => {
      const configure = (builder) => {
        builder.setParameter(name, { [key]: value });
        builder.register(id, app.s.Box).args(param(name)).tag(tag, { key });
        builder.alias(alias, id);
        builder.register('the user', app.s.Box).args(locator(tag), ref(alias));
      };
      for (const way of ways) {
        const container = await app.start(way, { configure }).catch((error) => error);
        if (container instanceof TenonError) continue;
        const [found, aliased] = container.get('the user').args;
        for (const box of [found.get(key), aliased]) expect(box).toBe(container.get(id));
        expect(Object.entries(aliased.args[0])).toEqual([[key, value]]);
        worked++;
      }
    };
    await fc.assert(fc.asyncProperty(fc.uniqueArray(text, { minLength: 6, maxLength: 6 }), staysText), settings(100));
    expect(worked).toBeGreaterThan(1.8 * settings(100).numRuns);
    expect([Object.getOwnPropertyNames(Object.prototype), globalThis.injected]).toEqual([before, undefined]);
  },
);
