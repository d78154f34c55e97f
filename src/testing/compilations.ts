import { readFileSync } from 'node:fs';
import { isModule } from '../base/module-paths.js';
import type { BootOptions } from '../index.js';
import { isReference, type CompiledContainer, type ContainerBuilder, type Definition } from '../kernel/index.js';
import { fingerprintOf, isData } from './data.js';
import { isDefinition } from './text.js';

export type Variables = NonNullable<BootOptions['env']>;
type Compile = (env: Variables) => Promise<CompiledContainer>;

/** Tests with a new `configure` function each would otherwise keep every graph. */
const MOST_KEPT = 32;

interface Compilation {
  readonly compiled: CompiledContainer;
  /** Whether compiling with these variables would give the same. */
  readonly fits: (env: Variables) => boolean;
  /** False where a hook makes instances itself, which a second container would share with the first. */
  readonly isShareable: boolean;
}

const bySetUp = new Map<string, Promise<Compilation | undefined>[]>();

/** The objects in definitions and parameters, which all containers would share, split into plain data and instances. */
function objectsIn(builder: ContainerBuilder): { data: Set<object>; instances: unknown[] } {
  const [data, instances] = [new Set<object>(), [] as unknown[]];
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null || isReference(value) || data.has(value)) return;
    if (!isData(value)) return isDefinition(value) ? visitInline(value) : void instances.push(value);
    data.add(value);
    Object.values(value).forEach(visit);
  };
  const visitInline = (definition: Definition): void =>
    definition.id === '' ? visitDefinition(definition) : undefined;
  const visitDefinition = (definition: Definition): void => {
    const { value: given, arguments: args, calls, properties } = definition.info();
    if (given && !Object.isFrozen(given.value)) instances.push(given.value);
    else visit(given?.value);
    [...args.values(), ...properties.map(({ value }) => value), ...calls.flatMap((call) => call.args)].forEach(visit);
  };
  builder.definitions().forEach(visitDefinition);
  for (const name of builder.parameterNames()) if (!name.startsWith('env(')) visit(builder.parameter(name));
  return { data, instances };
}

function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

async function compileWatching(compile: Compile, env: Variables): Promise<Compilation> {
  const read = new Set<string>();
  const noting = <T>(name: string | symbol, result: T): T => (read.add(String(name)), result);
  const watched = new Proxy(env, {
    get: (target, name) => noting(name, Reflect.get(target, name)),
    getOwnPropertyDescriptor: (target, name) => noting(name, Reflect.getOwnPropertyDescriptor(target, name)),
  });
  const compiled = await compile(watched);
  const { data, instances } = objectsIn(compiled.builder);
  // Compile again to tell an instance that a hook makes each time from one that a module made once.
  const again = instances.length > 0 ? objectsIn((await compile(env)).builder).instances : [];
  const names = [...read];
  // Modules are left out: a process loads each only once.
  const files = compiled.builder.resources().filter((file) => !isModule(file));
  const stateOf = (variables: Variables): string =>
    fingerprintOf([names.map((name) => variables[name]), files.map(textOf), [...data]]);
  const state = stateOf(env);
  return {
    compiled,
    fits: (variables) => stateOf(variables) === state,
    isShareable: instances.every((instance, index) => instance === again[index]),
  };
}

/** Compiles, unless an equal set-up has done so and all that it read is still the same. */
export async function sharedCompilation(setUp: unknown, env: Variables, compile: Compile): Promise<CompiledContainer> {
  // The key includes all of `process.env`, since a hook may read it directly.
  const key = fingerprintOf([setUp, { ...process.env }]);
  const known = bySetUp.get(key) ?? [];
  bySetUp.delete(key);
  bySetUp.set(key, known);
  if (bySetUp.size > MOST_KEPT) bySetUp.delete(bySetUp.keys().next().value!);

  for (const pending of known) {
    const earlier = await pending;
    if (earlier?.fits(env)) return earlier.isShareable ? earlier.compiled : compile(env);
  }
  const compilation = compileWatching(compile, env);
  if (known.push(compilation.catch(() => undefined)) > MOST_KEPT) known.shift();
  return (await compilation).compiled;
}
