import { TenonError } from '../base/errors.js';
import { generate, type Timeouts } from '../codegen/generate.js';
import type { Linker } from '../codegen/linker.js';
import { quote } from '../codegen/literals.js';
import type { CheckedGraph } from '../compiler/compile.js';
import type { CreateContainer } from '../runtime/boot.js';
import * as core from '../runtime/index.js';

export type { CreateContainer };

/** Throws `eval-forbidden` where `eval` is blocked, as on Cloudflare Workers or under a content security policy. */
export function requireEval(): void {
  try {
    new Function('');
  } catch (cause) {
    throw new TenonError(
      'eval-forbidden',
      'A kernel generates its container with eval, which is forbidden here.\n' +
        'Run "tenon dump --out src/container.js", and call that module\'s createContainer() in place of boot().',
      { cause },
    );
  }
}

/** Generates the container's code and evaluates it. The graph's classes and objects are passed in as arguments. */
export async function evaluate(checked: CheckedGraph, timeouts: Timeouts): Promise<CreateContainer> {
  requireEval();
  const linked = new Map<unknown, string>();
  const linker: Linker = {
    text: quote,
    value(value, _purpose, names) {
      if (!linked.has(value)) {
        const isFunction = typeof value === 'function';
        linked.set(value, isFunction ? names.exact(String(value.name)) : names.variable('object'));
      }
      return linked.get(value)!;
    },
  };
  const { code, imports } = generate(checked, linker, timeouts);
  const runtime = {
    ...core,
    ...(imports.env.size > 0 && (await import('../runtime/env.js'))),
    ...(imports.node.size > 0 && (await import('../runtime/node.js'))),
  };
  const text = [
    '"use strict";',
    `const { ${[...imports.core, ...imports.env, ...imports.node].join(', ')} } = runtime;`,
    ...[...linked.values()].map((name, index) => `const ${name} = imports[${index}];`),
    `return ${code};`,
    '//# sourceURL=tenon-container.js',
  ];
  const link = new Function('runtime', 'imports', text.join('\n')) as (...args: unknown[]) => CreateContainer;
  return link(runtime, [...linked.keys()]);
}
