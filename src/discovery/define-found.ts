import type { ClassRecord } from '../annotations/class-record.js';
import type { Class } from '../base/key.js';
import { listOf } from '../base/plain-data.js';
import type { Build, Context } from '../definition/build.js';
import { describeClass, existsIn, factorySpecs, serviceOptionsOf } from '../definition/class-specs.js';
import type { Source } from '../definition/classes.js';
import { displayPath } from '../definition/origin.js';
import { store } from '../definition/registration.js';
import { Spec } from '../definition/spec.js';
import { nameOfKey } from '../types/show.js';

/** A class that a scan found. */
export interface Found {
  readonly class: Class;
  readonly record: ClassRecord;
  readonly source: Source;
}

const moduleOf = ({ origin }: Spec): string | undefined => (origin && 'record' in origin ? origin.module : undefined);

/** Two that scans found under one id are a fault. What someone registered by hand simply stays. */
function reportClash(build: Build, known: Spec, spec: Spec): void {
  const [first, second] = [moduleOf(known), moduleOf(spec)];
  if (first === undefined || second === undefined || known.bundle !== spec.bundle) return;
  if (known.class === spec.class && known.signature?.record === spec.signature?.record) return;
  const message =
    known.ownType === spec.ownType && known.class && first !== second
      ? `There are two copies of ${spec.name}:\n  ${displayPath(first)}\n  ${displayPath(second)}\nScan only one. If a package is installed twice, run "npm dedupe".`
      : `Two services have the id "${nameOfKey(spec.id)}":\n  ${build.locations.text(known.origin)}\n  ${build.locations.text(spec.origin)}\nRename one, or give them different "when" options.`;
  build.problems.push(build.problem('invalid-definition', message, spec.origin));
}

/** Turns classes into definitions, with one more for each `@Factory` method. */
export function defineFound(build: Build, context: Context, found: readonly Found[]): Spec[] {
  const { classes, settings } = build;
  const added: Spec[] = [];
  const add = (spec: Spec): void => {
    const known = context.registry.specs.get(spec.id);
    if (known) return reportClash(build, known, spec);
    if (context.registry.aliases.has(spec.id)) return;
    store(build, context, spec);
    context.registry.fileUnderOwnType(spec);
    added.push(spec);
  };
  for (const { class: target, source } of found) if (!classes.sources.has(target)) classes.sources.set(target, source);
  for (const { class: target, record, source } of found) {
    const options = serviceOptionsOf(record);
    const spec = new Spec(options.id ?? classes.idOf(target), {
      origin: { record, module: source.module },
      bundle: context.bundle,
    });
    const methods = describeClass(spec, classes, target);
    spec.included = record.header.includes(' included ');
    if (existsIn(settings.environment, options)) {
      add(spec);
      if (methods.length > 0) factorySpecs(spec, methods, settings.environment).forEach(add);
    } else {
      const when = listOf(options.when).map((name) => `"${name}"`);
      build.inactive.push({ spec, when: when.join(', ') || 'no environment' });
    }
  }
  return added;
}
