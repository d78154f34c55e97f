import { basename, normalize, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Class, Key } from '../../index.js';
import type { ContainerBuilder, DefinitionInfo } from '../../kernel/index.js';
import { fail } from '../failure.js';
import { insteadOf, list, nameOf, nearMatches, servicesInsteadOf, show, showKey } from '../text.js';
import { idIn, isSame } from './compare.js';
import { asReferences, entriesOfLocator } from './locators.js';
import type { BuilderMatchers } from './matcher-types.js';
import { serviceOf, servicesFor, type Verdict } from './verdict.js';

export type Checks = {
  [Name in keyof BuilderMatchers]: (builder: ContainerBuilder, ...args: Parameters<BuilderMatchers[Name]>) => Verdict;
};

/** Describes an optional part of an expectation. Empty if the test left it out. */
const given = <T>(value: T | undefined, describe: (value: T) => string): string =>
  value === undefined ? '' : ` ${describe(value)}`;

const isKey = (builder: ContainerBuilder, expected: Key | undefined, actual: string | undefined): boolean =>
  actual !== undefined && (expected === undefined || [builder.id(expected), idIn(builder, expected)].includes(actual));

/** The service's class, else that of its value, else its parent's. */
function classOf(builder: ContainerBuilder, service: DefinitionInfo, seen: readonly string[] = []): Class | undefined {
  const own = service.class ?? (service.value?.value as { constructor?: Class } | undefined)?.constructor;
  if (own || service.parent === undefined || seen.includes(service.id)) return own;
  const [parent] = servicesFor(builder, service.parent);
  return parent && classOf(builder, parent, [...seen, service.id]);
}

function describe(builder: ContainerBuilder, service: DefinitionInfo): string {
  const { name, synthetic, location } = service;
  const made = given(classOf(builder, service), (it) => `of the class ${it.name}`);
  return `the ${synthetic ? 'synthetic ' : ''}service ${name}${made}${given(location, (at) => `(${at.file}:${at.line})`)}`;
}

function serviceVerdict(
  builder: ContainerBuilder,
  key: Key,
  expected: string,
  fits: (service: DefinitionInfo) => boolean,
): Verdict {
  const services = servicesFor(builder, key);
  const described = services.map((service) => describe(builder, service));
  const found = described.length > 0 ? list(described) : servicesInsteadOf(builder, key);
  return { holds: services.some(fits), expected, found };
}

/** The key of a parameter in `arguments`. Throws for a name that the service is known not to have. */
function positionOf({ name, parameters, arguments: args }: DefinitionInfo, where: number | string): number | string {
  if (typeof where === 'number' || parameters.length === 0 || args.has(where)) return where;
  if (parameters.includes(where)) return parameters.indexOf(where);
  return fail(`a parameter "${where}" of ${name}`, insteadOf(where, 'the parameters', parameters));
}

function showArguments({ parameters, arguments: args }: DefinitionInfo): string {
  const label = (where: number | string): string =>
    typeof where === 'number' && parameters[where] ? `${where} (${parameters[where]})` : `${where}`;
  return `the explicit arguments: ${list([...args].map(([where, value]) => `${label(where)} = ${show(value)}`))}`;
}

export const checks: Checks = {
  toHaveService(builder, key, implementation) {
    const expected = `a service ${showKey(key)}${given(implementation, (it) => `of the class ${it.name}`)}`;
    return serviceVerdict(builder, key, expected, (it) => !implementation || classOf(builder, it) === implementation);
  },

  toHaveSyntheticService: (builder, key) =>
    serviceVerdict(builder, key, `a synthetic service ${showKey(key)}`, ({ synthetic }) => synthetic),

  toHaveAlias(builder, key, target) {
    const aliases = builder.aliases();
    const actual = aliases.get(builder.id(key));
    const others = (): string =>
      insteadOf(nameOf(key), 'no such alias. The aliases are', [...aliases.keys()].map(nameOf));
    return {
      holds: isKey(builder, target, actual),
      expected: `an alias ${showKey(key)}${given(target, (it) => `for ${showKey(it)}`)}`,
      found: actual === undefined ? others() : `an alias for ${showKey(actual)}`,
    };
  },

  // `undefined` is a valid expected value here and in `toHaveArgument`, so count the arguments instead.
  toHaveParameter(builder, name, ...value) {
    const expected = `a parameter ${show(name)}${value.length > 0 ? ` with the value ${show(value[0])}` : ''}`;
    if (!builder.hasParameter(name)) {
      const found = insteadOf(name, 'no such parameter. The parameters are', builder.parameterNames());
      return { holds: false, expected, found };
    }
    if (value.length === 0) return { holds: true, expected, found: 'that parameter' };
    const actual = builder.parameter(name);
    return { holds: isSame(builder, value[0], actual), expected, found: `the value ${show(actual)}` };
  },

  toHaveArgument(builder, key, parameter, ...value) {
    const service = serviceOf(builder, key);
    const [args, position] = [service.arguments, positionOf(service, parameter)];
    return {
      holds: args.has(position) && (value.length === 0 || isSame(builder, value[0], args.get(position))),
      expected: `an argument ${show(parameter)} of ${service.name}${value.length > 0 ? ` with the value ${show(value[0])}` : ''}`,
      found: showArguments(service),
    };
  },

  toHaveLocator(builder, key, services, parameter) {
    const service = serviceOf(builder, key);
    const values =
      parameter === undefined
        ? [service.value?.value, ...service.arguments.values()]
        : [service.arguments.get(positionOf(service, parameter))];
    const locators = values.flatMap((value) => entriesOfLocator(builder, value, service.id) ?? []);
    const wanted = asReferences(services);
    const shown = locators.map((entries) => `the locator ${show(entries)}`);
    return {
      holds: locators.some((entries) => isSame(builder, wanted, entries)),
      expected: `a locator ${show(wanted)} in ${service.name}${given(parameter, (it) => `as the argument ${show(it)}`)}`,
      found: shown.length > 0 ? list(shown) : `no locator in ${showArguments(service)}`,
    };
  },

  toHaveMethodCall(builder, key, method, args, index) {
    const { name, calls } = serviceOf(builder, key);
    const showCall = (called: string, values?: readonly unknown[]): string =>
      `${called}(${values ? show(values).slice(1, -1) : '…'})`;
    const methods = calls.map((call) => call.method);
    return {
      holds: calls.some(
        (call, at) => call.method === method && (index ?? at) === at && (!args || isSame(builder, args, call.args)),
      ),
      expected: `a call ${showCall(method, args)} on ${name}${given(index, (it) => `at index ${it}`)}`,
      found:
        `the calls: ${list(calls.map((call, at) => `${at}: ${showCall(call.method, call.args)}`))}` +
        (methods.includes(method) ? '' : nearMatches(method, methods)),
    };
  },

  toHaveTag(builder, key, tag, attributes) {
    const { name, tags } = serviceOf(builder, key);
    const wanted = typeof tag === 'string' ? tag : tag.tag;
    const names = tags.map((use) => use.name);
    return {
      holds: tags.some((use) => use.name === wanted && (!attributes || isSame(builder, attributes, use.attributes))),
      expected: `a tag ${show(wanted)} on ${name}${given(attributes, (it) => `with the attributes ${show(it)}`)}`,
      found:
        `the tags: ${list(tags.map((use) => `${show(use.name)} ${show(use.attributes)}`))}` +
        (names.includes(wanted) ? '' : nearMatches(wanted, names)),
    };
  },

  toHaveParent(builder, key, parent) {
    const { name, parent: actual } = serviceOf(builder, key);
    return {
      holds: isKey(builder, parent, actual),
      expected: `a parent${given(parent, showKey)} of ${name}`,
      found: actual === undefined ? 'no parent' : `the parent ${showKey(actual)}`,
    };
  },

  toHaveDecoration(builder, wrapper, decorated, options) {
    const { name, decorates } = serviceOf(builder, wrapper);
    const actual = { priority: decorates?.priority, onMissing: decorates?.onMissing };
    return {
      holds: isKey(builder, decorated, decorates?.id) && isSame(builder, { ...actual, ...options }, actual),
      expected: `a decoration${given(decorated, (it) => `of ${showKey(it)}`)} by ${name}${given(options, (it) => `with ${show(it)}`)}`,
      found: decorates ? `it decorates ${showKey(decorates.id)} with ${show(actual)}` : 'it decorates nothing',
    };
  },

  toHaveResource(builder, file) {
    const path = String(file).startsWith('file:') ? fileURLToPath(String(file)) : normalize(String(file));
    const resources = builder.resources();
    const match = resources.find((resource) => resource === path || resource.endsWith(sep + path));
    const names = resources.map((resource) => basename(resource));
    return {
      holds: match !== undefined,
      expected: `a loaded resource ${show(path)}`,
      found: match ?? `the resources: ${list(resources)}${nearMatches(basename(path), names)}`,
    };
  },
};
