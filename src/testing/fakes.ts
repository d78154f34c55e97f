import { TenonError, type Class, type Key } from '../index.js';
import { env, isReference, type ContainerBuilder } from '../kernel/index.js';
import { isOpen } from '../types/key.js';
import type { Variables } from './compilations.js';
import { explain } from './failure.js';
import { nameOf, servicesInsteadOf } from './text.js';

/** One change that a test makes to the services. */
export type Change = { readonly key: Key } & (
  | { readonly kind: 'add' | 'replace'; readonly value: unknown }
  | { readonly kind: 'replaceClass'; readonly class: Class }
  | { readonly kind: 'expose' }
);

// Tests share compilations, so none may hold a fake. Each boot reads variables anew, so a fake is passed as one:
// the variable's text is a key into `tickets`, and an env processor looks up the fake.
const PROCESSOR = 'fake';
const variableOf = (index: number): string => `TENON_TEST_FAKE_${index}`;
const tickets = new Map<string, unknown>();
let issued = 0;

/** Whether the value is passed at boot. `undefined` and references cannot be, and stay in the compilation. */
const hasFake = (change: Change): change is Change & { value: unknown } =>
  'value' in change && change.value !== undefined && !isReference(change.value);

/** The changes, with a variable in place of each fake. */
export const withoutFakes = (changes: readonly Change[]): Change[] =>
  changes.map((change, index) =>
    hasFake(change) ? { ...change, value: env(`${PROCESSOR}:${variableOf(index)}`) } : change,
  );

/** Runs a boot with the variables that stand for its fakes. */
export async function withFakes<T>(changes: readonly Change[], boot: (variables: Variables) => Promise<T>): Promise<T> {
  const variables: Record<string, string> = {};
  for (const [index, change] of changes.entries()) {
    if (hasFake(change)) tickets.set((variables[variableOf(index)] = `fake #${issued++}`), change.value);
  }
  try {
    return await boot(variables);
  } finally {
    for (const ticket of Object.values(variables)) tickets.delete(ticket);
  }
}

function followAliases(builder: ContainerBuilder, key: Key): string {
  const aliases = builder.aliases();
  const path = new Set<string>([builder.id(key)]);
  for (const id of path) if (aliases.has(id)) path.add(aliases.get(id)!);
  return [...path].at(-1)!;
}

function apply(builder: ContainerBuilder, change: Change): void {
  const definition = builder.definition(change.key);
  if (change.kind === 'expose') return void definition.public();
  const original = definition.info();
  const id = followAliases(builder, change.key);
  // A generic class serves other type arguments too, and those stay as they are.
  const isGeneric = original.id !== id && isOpen(original.id) && !original.provides.includes(id);
  // Prefer the class to its id as the key: the fake may then lack members, and `get(TheClass)` still works.
  const ownKey = original.class && builder.id(original.class) === original.id ? original.class : original.id;
  const target = isGeneric ? id : ownKey;
  // Define this one instantiation first, so that the fake can take over its types and tags.
  if (isGeneric && original.class && !original.factory) builder.forNextHook().register(id, original.class);
  if (change.kind !== 'replaceClass') return void builder.value(target, change.value);
  const fake = builder.register(target, change.class);
  if (original.eager && fake.info().lifetime === 'singleton') fake.eager();
}

/** Replaces after the application's passes, so that it sees their services, and they never work on a fake. */
export function addChanges(builder: ContainerBuilder, changes: readonly Change[]): void {
  let waiting = changes.filter(({ kind }) => kind !== 'add');
  for (const change of changes) if (change.kind === 'add') builder.forNextHook().value(change.key, change.value);
  if (changes.length > 0) builder.addEnvProcessor(PROCESSOR, (ticket) => tickets.get(ticket));
  if (waiting.length === 0) return;

  const applyWherePresent = (all: ContainerBuilder): void => {
    const present = waiting.filter(({ key }) => all.has(key));
    waiting = waiting.filter((change) => !present.includes(change));
    for (const change of present) apply(all.forNextHook(), change);
  };
  const applyTheRest = (all: ContainerBuilder): void => {
    applyWherePresent(all);
    const missing = waiting.map(({ kind, key }) =>
      explain(`a service ${nameOf(key)} for ${kind}()`, servicesInsteadOf(all, key)),
    );
    if (missing.length === 0) return;
    throw new TenonError(
      'service-not-found',
      ['', ...missing, 'To supply a missing service, use add(). One whose "when" does not hold is missing too.'].join(
        '\n',
      ),
    );
  };
  // Once unused services are removed they cannot be found, but a pass may add others after that.
  const priority = -Number.MAX_VALUE;
  builder.addPass({ name: 'test-kit', phase: 'beforeRemoving', priority, process: applyWherePresent });
  builder.addPass({ name: 'test-kit-last', phase: 'afterRemoving', priority, process: applyTheRest });
}
