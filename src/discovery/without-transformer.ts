import type { Class } from '../base/key.js';
import { RECORD_PROPERTY } from '../base/record-property.js';

export const HOW_TO_TRANSFORM =
  'Build with "tenon build" or ts-patch\'s "tspc", run with "tenon run", or add tenon-di/plugin to your bundler or test runner.';

export const HOW_TO_BUNDLE =
  'A bundled program has no files to scan: bundle a container made by "tenon dump", or register its classes by hand.';

/** The cause and the fix for a class whose decorator ran, which happens only without the transformer. */
export const withoutTransformer = (target: Class): readonly [cause: string, fix: string] => [
  `The decorator on ${target.name} ran, so it was compiled without the transformer. Plain tsc ignores "plugins".`,
  `${HOW_TO_TRANSFORM}\nOr set reflection: true and emitDecoratorMetadata, which wires by class type only.`,
];

const LOWERED_DECORATOR = /__decorate|__esDecorate|_ts_decorate|applyDecs|apply_decs/;
const WRITTEN_DECORATOR = /(^|[;{}]|\*\/)[ \t]*(export )?(default )?@[\w$.]+\(/m;

/** Whether untransformed code may declare a service: it has a decorator, and mentions `tenon-di` or `Service(`. */
export const mayDecorateWithOurs = (code: string): boolean =>
  !code.includes(RECORD_PROPERTY) &&
  /["']tenon-di["']|\bService\)?\(/.test(code) &&
  (LOWERED_DECORATOR.test(code) || WRITTEN_DECORATOR.test(code));
