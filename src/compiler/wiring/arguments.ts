import { targetOf, type Need, type ParameterRecord } from '../../annotations/record-format.js';
import { fitOf, isOfType, type Candidate } from '../../definition/candidates.js';
import { explicitArguments } from '../../definition/spec-editor.js';
import type { Binding, Spec } from '../../definition/spec.js';
import { isTypeKey } from '../../types/key.js';
import { Fit, matches, satisfies } from '../../types/matches.js';
import { UNDEFINED, type Node, type Site, type Value } from '../graph.js';
import { absentValue, needValue } from './needs.js';
import { valueOf } from './values.js';
import type { Wiring } from './wiring.js';

/** Far above real use, and below what an engine takes in one call. */
export const MAX_ARGUMENTS = 10_000;

const NO_ARGUMENTS: ReadonlyMap<number | string, unknown> = new Map();

function siteOf(node: Node, position: number, parameter: ParameterRecord | undefined, explicit: boolean): Site {
  const { signature, origin } = node.spec!;
  const need = parameter && targetOf(parameter.need);
  const isOwnLine = parameter && !(explicit && origin && !('record' in origin));
  return {
    node,
    kind: 'argument',
    label: parameter ? `"${parameter.name}"` : `argument ${position}`,
    origin: isOwnLine
      ? { record: signature!.record, module: signature!.module, line: parameter.line, file: parameter.file }
      : origin,
    explicit,
    wanted: need && 'key' in need ? need : undefined,
    absent: need && need.kind !== 'value' ? (need.absent ?? 'refused') : undefined,
    hasDefault: parameter?.default !== undefined && need === parameter.need,
    primitive: need?.kind === 'value' ? need.text : need?.kind === 'param' ? need.as : undefined,
  };
}

/** The service's own bindings come before the builder's. Then name and type beat one of them, and the later wins. */
function bindingFor(wiring: Wiring, spec: Spec, { name, need }: ParameterRecord): Binding | undefined {
  const { bindings, classes } = wiring.build;
  if (spec.bindings.length + bindings.length === 0 || !['type', 'value', 'all', 'unreadable'].includes(need.kind))
    return undefined;
  const isOfItsType = (type: string): boolean => {
    if (need.kind !== 'type' || type === need.key) return need.kind === 'type';
    const isOfIt = satisfies(classes.types, [type], need.key);
    // A service of the very type is a closer match than a bound value of a related one.
    const isSame = (matches(classes.types, type, need.key)?.fit ?? Fit.none) <= Fit.identical;
    return isOfIt && (isSame || !wiring.build.registry.index.closed.has(need.key));
  };
  const fits = (binding: Binding): boolean =>
    (binding.name ?? name) === name && (binding.type === undefined || isOfItsType(classes.idOf(binding.type)));
  const rank = (binding: Binding): number =>
    (binding.name === undefined ? 0 : 4) +
    (binding.type === undefined ? 0 : need.kind === 'type' && classes.idOf(binding.type) === need.key ? 2 : 1);
  const best = (candidates: readonly Binding[]): Binding | undefined =>
    candidates
      .filter(fits)
      .sort((a, b) => rank(a) - rank(b))
      .at(-1);
  return best(spec.bindings) ?? best(bindings.filter(({ appliesTo }) => appliesTo(spec)));
}

/** The position of the parameter through which a wrapper takes the wrapped service, or -1. */
function innerPosition(
  wiring: Wiring,
  spec: Spec,
  parameters: readonly ParameterRecord[],
  explicit: ReadonlyMap<unknown, unknown>,
): number {
  const wrapping = wiring.decorations.wrappings.get(spec);
  if (!wrapping) return -1;
  const { key, target } = wrapping;
  const typeOf = (need: Need): string | undefined => (need.kind === 'type' ? need.key : undefined);
  const has = (service: Spec, need: Need): boolean =>
    need.kind === 'type' && isOfType(wiring.build.classes.types, service, need.key);
  const tests: ((need: Need) => unknown)[] = [
    (need) => typeOf(need) === key || (need.kind === 'named' && need.id === key),
    (need) => has(spec, need) && (target ? has(target, need) : !isTypeKey(key)),
    (need) => target && has(target, need),
    // An alias may tie the parameter's type or name to a service that does not declare it.
    (need) => {
      const asked = need.kind === 'named' ? need.id : typeOf(need);
      const choice = asked === undefined ? undefined : wiring.build.providers.choose(asked, spec);
      return choice?.kind === 'found' && choice.spec === target;
    },
  ];
  for (const test of tests) {
    const position = parameters.findIndex(({ need }, index) => !explicit.has(index) && test(targetOf(need)));
    if (position >= 0) return position;
  }
  return -1;
}

/** The arguments of a service's constructor or factory: explicit, bound or autowired. */
export function argumentsOf(wiring: Wiring, node: Node): Value[] {
  const spec = node.spec!;
  const explicit = spec.args || spec.overrides.length > 0 ? explicitArguments(spec) : NO_ARGUMENTS;
  const parameters = spec.signature?.parameters ?? [];
  const rest = parameters.at(-1)?.rest ? parameters.at(-1) : undefined;
  const inner = spec.decorates ? innerPosition(wiring, spec, parameters, explicit) : -1;
  let count = parameters.length;
  for (const where of explicit.keys()) {
    if (typeof where === 'number' && where < MAX_ARGUMENTS && Number.isInteger(where))
      count = Math.max(count, where + 1);
  }

  const values: Value[] = [];
  for (let position = 0; position < count; position++) {
    const parameter = parameters[position] ?? rest;
    const binding =
      parameter && position !== inner && !explicit.has(position) ? bindingFor(wiring, spec, parameter) : undefined;
    const isGiven = explicit.has(position) || binding !== undefined;
    const site = siteOf(node, position, parameter, isGiven);
    let value: Value;
    if (isGiven) {
      if (binding) wiring.usedBindings.add(binding);
      value =
        valueOf(wiring, site, binding ? binding.value : explicit.get(position)) ??
        (parameter ? absentValue(parameter.need) : UNDEFINED);
      const isNamedRest = parameter === rest && spec.overrides.some(([where]) => where === rest?.name);
      if (rest && parameter === rest && (binding || isNamedRest) && value.kind !== 'primitive')
        value = { kind: 'spread', of: value };
    } else if (parameter && parameter !== rest) {
      value = autowired(wiring, site, parameter, position === inner);
    } else if (parameter && count === parameters.length) {
      if (parameter.need.kind === 'value' || !spec.autowired) break;
      value = { kind: 'spread', of: needValue(wiring, site, parameter.need, spec, false) };
    } else if (spec.signature && !rest) {
      // Surplus, which a check reports.
      value = UNDEFINED;
    } else {
      const cause = `${spec.name} has a later argument, but none at position ${position}.`;
      value = wiring.fault(site, 'argument-unresolvable', cause, `Set it with arg(${position}, value).`);
    }
    values.push(value);
    node.injections.push({ site, value, by: binding ? 'binding' : isGiven ? 'argument' : 'autowiring' });
  }
  // A parameter that is left to its default is not passed at all.
  while (values.at(-1) === UNDEFINED && !explicit.has(values.length - 1)) values.pop();
  return values;
}

function autowired(wiring: Wiring, site: Site, parameter: ParameterRecord, isInner: boolean): Value {
  const spec = site.node.spec!;
  const { need } = parameter;
  if (parameter.default === 'untyped' && need.kind === 'type' && !isInner) {
    // Nobody wrote the `any` in the type of `cache = new Map()`, so it is no wildcard.
    const choice = wiring.build.providers.choose(need.key, spec, wiring.decorations.admit);
    const isExact = (it: Candidate): boolean => fitOf(it) === Fit.exact && (it.as ?? 'declared') === 'declared';
    const isKept =
      choice.kind === 'found'
        ? !isExact(choice) || choice.viewed
        : !wiring.build.providers.rivals(need.key).some(isExact);
    if (isKept) return UNDEFINED;
  }
  if (spec.autowired || isInner) return needValue(wiring, site, need, spec, isInner);
  if (need.absent) return absentValue(need);
  const cause = `${spec.name} has no argument for ${site.label}, and its autowiring is off.`;
  return wiring.fault(site, 'argument-unresolvable', cause, 'Give it one, or turn autowiring on.');
}
