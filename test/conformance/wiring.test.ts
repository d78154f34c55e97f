import { describe, expect, it } from 'vitest';
import { project } from '../config/support.js';
import { failure, ways } from '../support/application.js';
import { casesOf, observe } from './support.js';

const node = (number: number, ...args) => ({ '#': number, args, calls: [] });

/** What Tenon gives where it departs from Symfony. `variables` are those that it rejects. */
const DEPARTURES = {
  'env-int': { error: 'env-invalid', variables: ['T_FRACTION', 'T_MINUS_FRACTION'] },
  'env-bool': { error: 'env-invalid', variables: ['T_V_TWO', 'T_V_HALF', 'T_V_ZEROF', 'T_V_EMPTY', 'T_V_JUNK'] },
  'env-not': { error: 'env-invalid', variables: ['T_EMPTY', 'T_JUNK'] },
  'env-missing-in-service-not-fetched': { error: 'env-not-found' },
  'parent-shared-false-not-inherited': { expect: { get: [node(1, 'base'), node(2, 'base')] } },
  'tagged-index-collision': {
    expect: {
      get: [
        node(1, 'a', {
          map: [
            ['same', node(2, 'high')],
            ['other', node(3, 'mid')],
          ],
        }),
      ],
    },
  },
  'tagged-self-exclusion': { error: 'service-circular' },
  'cycle-through-lazy-arguments': { error: 'service-circular' },
};

describe.each(ways)('wiring through %s', (way) => {
  for (const example of casesOf('wiring')) {
    it(example.name, async () => {
      const { files, env = {}, environment = 'prod' } = example;
      const wanted = example.departs ? DEPARTURES[example.name] : example;
      const run = async (variables = env) =>
        observe(await project(files).start(way, { env: variables, environment, defaults: { public: false } }), example);
      if (!wanted.error) return expect(await run()).toEqual(wanted.expect);
      const error = await failure(run);
      expect(error.code, error.message).toBe(wanted.error);
      if (!wanted.variables) return;
      expect(error.problems.map(({ message }) => /T_\w+/.exec(message)[0])).toEqual(wanted.variables);
      // Every other variable gives what it gives in Symfony.
      const { parameters } = await run({ ...env, ...Object.fromEntries(wanted.variables.map((name) => [name, '1'])) });
      const others = example.parameters.filter((name) => !wanted.variables.includes(`T_${name.toUpperCase()}`));
      for (const name of others) expect(parameters[name], name).toBe(example.expect.parameters[name]);
    });
  }
});
