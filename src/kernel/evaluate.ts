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

/** The body of a function of `runtime` and `imports`, which returns `createContainer`. */
export interface Linkable {
  readonly body: string;
  /** Which of the runtime's optional entries it needs. */
  readonly entries: { readonly env: boolean; readonly node: boolean };
  /** The graph's classes and objects, to be passed as `imports`. */
  readonly values: readonly unknown[];
}

type Connect = (runtime: object, values: readonly unknown[]) => CreateContainer;

export function linkableCode(checked: CheckedGraph, timeouts: Timeouts): Linkable {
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
  const lines = [
    `const { ${[...imports.core, ...imports.env, ...imports.node].join(', ')} } = runtime;`,
    ...[...linked.values()].map((name, index) => `const ${name} = imports[${index}];`),
    `return ${code};`,
  ];
  const entries = { env: imports.env.size > 0, node: imports.node.size > 0 };
  return { body: lines.join('\n'), entries, values: [...linked.keys()] };
}

export async function link(
  entries: Linkable['entries'],
  connect: Connect,
  values: readonly unknown[],
): Promise<CreateContainer> {
  const env = entries.env && (await import('../runtime/env.js'));
  const node = entries.node && (await import('../runtime/node.js'));
  return connect({ ...core, ...env, ...node }, values);
}

/** Generates the container's code and evaluates it. */
export async function evaluate(checked: CheckedGraph, timeouts: Timeouts): Promise<CreateContainer> {
  requireEval();
  const { body, entries, values } = linkableCode(checked, timeouts);
  const connect = new Function('runtime', 'imports', `"use strict";\n${body}\n//# sourceURL=tenon-container.js`);
  return link(entries, connect as Connect, values);
}
