import { lineageOf } from '../annotations/class-record.js';
import type { Class } from '../base/key.js';
import { substitute } from '../types/key.js';
import type { Classes } from './classes.js';
import { typeArgumentsOfBase } from './constructors.js';
import type { Signature } from './spec.js';
import { fillParameters } from './templates.js';

/** The injected properties of a class and its bases. One that a subclass declares again goes by its type there. */
export function propertiesOf(classes: Classes, target: Class, provides: readonly string[]): Signature[] {
  let all: Signature[] = [];
  for (const ancestor of lineageOf(target).reverse()) {
    const record = classes.record(ancestor);
    if (!record?.body.properties) continue;
    const inherited = new Set(all.flatMap(({ parameters }) => parameters.map(({ name }) => name)));
    const own = record.body.properties.filter(({ name, overrides }) => !overrides || inherited.has(name));
    const typeArguments = ancestor === target ? [] : typeArgumentsOfBase(classes, record.key, provides);
    const isKept = ({ name }: { readonly name: string }): boolean => !own.some((it) => it.name === name);
    all = [
      ...all.map((each) => ({ ...each, parameters: each.parameters.filter(isKept) })),
      {
        parameters: fillParameters(own, (key) => substitute(key, typeArguments)),
        record,
        module: classes.sources.get(ancestor)?.module,
      },
    ];
  }
  return all;
}
