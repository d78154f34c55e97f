import { processConfig } from 'tenon-di/config';
import { expect, it } from 'vitest';
import { failure } from '../support/application.js';
import { casesOf, schemaOf } from './support.js';

const invalid = (path: string) => ({ error: 'config-invalid', path });

/** What Tenon gives where it departs from Symfony. */
const DEPARTURES = {
  'list-item-type-error-uses-layer-index': invalid('a.2'),
  'nested-defaults-when-section-present': invalid('c'),
  'null-boolean': invalid('a'),
  'can-be-enabled-required-child-false-section': { expect: { a: { enabled: false } } },
  'required-despite-default': { expect: { a: 'd' } },
  'required-inside-absent-section': invalid('b.key'),
  'ignore-extra-keys-drops-them': { expect: { a: 'x', extra: 1 } },
  'wrong-type-fails-even-if-overridden': { expect: { a: 1 } },
  'dash-key-becomes-underscore': invalid('max-size'),
};

for (const example of casesOf('config')) {
  it(example.name, async () => {
    const wanted = example.departs ? DEPARTURES[example.name] : example;
    const run = () => processConfig(schemaOf(example.schema), example.layers);
    if (!wanted.error) return expect(run()).toStrictEqual(wanted.expect);
    expect((await failure(run)).problems).toMatchObject([{ code: wanted.error, path: wanted.path }]);
  });
}
