import { targetOf, type Need, type ParameterRecord } from '../../annotations/record-format.js';
import { fitOf, isOfType, type Candidate } from '../../definition/candidates.js';
import { isKnownReference } from '../../definition/references.js';
import { explicitArguments } from '../../definition/spec-editor.js';
import type { Binding, Spec } from '../../definition/spec.js';
import { isTypeKey } from '../../types/key.js';
import { Fit, matches, satisfies } from '../../types/matches.js';
import { UNDEFINED, type Value } from '../graph.js';
import { pointFor, type DraftNode, type DraftPoint } from './draft.js';
import { absentValue, needValue } from './needs.js';
import { valueOf } from './values.js';
import type { Wiring } from './wiring.js';

/** Far above real use, and below what an engine takes in one call. */
export const MAX_ARGUMENTS = 10_000;

const NO_ARGUMENTS: ReadonlyMap<number | string, unknown> = new Map();

function pointAt(node: DraftNode, position: number, { parameter, given }: Partial<DraftPoint>): DraftPoint {
  const { signature, origin } = node.spec!;
  const need = parameter && targetOf(parameter.need);
  // A fault in a written argument is shown where the service was registered.
  const isOwnLine = parameter && !(given && origin && !('record' in origin));
  return {
    node,
    kind: 'argument',
    label: parameter ? `"${parameter.name}"` : `argument ${position}`,
    origin: isOwnLine
      ? { record: signature!.record, module: signature!.module, line: parameter.line, file: parameter.file }
      : origin,
    parameter,
    given,
    wanted: need && 'key' in need ? need : undefined,
    absent: need && need.kind !== 'value' ? (need.absent ?? 'refused') : undefined,
    hasDefault: parameter?.default !== undefined && need === parameter.need,
    primitive: need?.kind === 'value' ? need.text : need?.kind === 'param' ? need.as : undefined,
  };
}

/** The service's own bindings beat the builder's. Within each, the highest `rank` wins, and then the later one. */
function bindingFor(wiring: Wiring, spec: Spec, { name, need }: ParameterRecord): Binding | undefined {
  const { classes, definitions } = wiring;
  const { bindings } = definitions;
  if (spec.bindings.length + bindings.length === 0 || !['type', 'value', 'all', 'unreadable'].includes(need.kind))
    return undefined;
  const isOfItsType = (type: string): boolean => {
    if (need.kind !== 'type' || type === need.key) return need.kind === 'type';
    const isOfIt = satisfies(classes.types, [type], need.key);
    // A bound value of a merely related type loses to a service that declares exactly the parameter's type.
    const isSame = (matches(classes.types, type, need.key)?.fit ?? Fit.none) <= Fit.identical;
    return isOfIt && (isSame || !definitions.index.closed.has(need.key));
  };
  const fits = (binding: Binding): boolean =>
    (binding.name ?? name) === name && (binding.type === undefined || isOfItsType(classes.idOf(binding.type)));
  const rank = (binding: Binding): number =>
    (binding.name === undefined ? 0 : 4) +
    (binding.type === undefined ? 0 : need.kind === 'type' && classes.idOf(binding.type) === need.key ? 2 : 1);
  const byRank = (a: Binding, b: Binding): number => rank(a) - rank(b);
  const best = (candidates: readonly Binding[]): Binding | undefined => candidates.filter(fits).sort(byRank).at(-1);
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
    need.kind === 'type' && isOfType(wiring.classes.types, service, need.key);
  const tests: ((need: Need) => unknown)[] = [
    (need) => typeOf(need) === key || (need.kind === 'named' && need.id === key),
    (need) => has(spec, need) && (target ? has(target, need) : !isTypeKey(key)),
    (need) => target && has(target, need),
    // An alias may tie the parameter's type or name to a service that does not declare it.
    (need) => {
      const asked = need.kind === 'named' ? need.id : typeOf(need);
      const choice = asked === undefined ? undefined : wiring.definitions.providers.choose(asked, spec);
      return choice?.kind === 'found' && choice.spec === target;
    },
  ];
  for (const test of tests) {
    const position = parameters.findIndex(({ need }, index) => !explicit.has(index) && test(targetOf(need)));
    if (position >= 0) return position;
  }
  return -1;
}

/** Gives a value to each parameter of a service's constructor or factory. */
export function injectParameters(wiring: Wiring, node: DraftNode): void {
  const spec = node.spec!;
  const explicit = spec.args || spec.overrides.length > 0 ? explicitArguments(spec) : NO_ARGUMENTS;
  const parameters = spec.signature?.parameters ?? [];
  const inner = spec.decorates ? innerPosition(wiring, spec, parameters, explicit) : -1;
  let count = parameters.length;
  for (const where of explicit.keys()) {
    if (typeof where === 'number' && where < MAX_ARGUMENTS && Number.isInteger(where))
      count = Math.max(count, where + 1);
  }
  for (let position = 0; position < count; position++) {
    const parameter = parameters[position] ?? (parameters.at(-1)?.rest && parameters.at(-1));
    const binding = parameter && position !== inner && !explicit.has(position) && bindingFor(wiring, spec, parameter);
    const written = explicit.has(position) ? { value: explicit.get(position) } : undefined;
    const given = binding ? { value: binding.value, binding } : written;
    const point = pointAt(node, position, { parameter, given });
    if (given || (parameter && !parameter.rest)) {
      inject(wiring, point, position === inner);
    } else if (parameter && count === parameters.length) {
      if (parameter.need.kind !== 'value' && spec.autowired) inject(wiring, point);
    } else {
      // A gap before a later argument. Past a recorded signature it is surplus, which a check reports.
      const cause = `${spec.name} has a later argument, but none at position ${position}.`;
      if (parameter || !spec.signature)
        wiring.fault(point, 'argument-unresolvable', cause, `Set it with arg(${position}, value).`);
      node.injections.push({ point, value: UNDEFINED });
    }
  }
}

/** Gives a value to each argument of a service's method calls. A call with a missing optional service is skipped. */
export function injectCalls(wiring: Wiring, node: DraftNode): void {
  const isMissing = (arg: unknown): boolean =>
    isKnownReference(arg) && arg.kind === 'service' && arg.optional && wiring.resolve(arg.key).kind === 'missing';
  for (const { method, args, origin = node.spec!.origin } of node.spec!.calls) {
    if (args.some(isMissing)) continue;
    const call = node.calls.push(method) - 1;
    for (const value of args) inject(wiring, { ...pointFor(node, `${method}()`, origin, value), kind: 'call', call });
  }
}

/** Gives a point its value. With `isInner`, the point is where a wrapper takes the service that it wraps. */
function inject(wiring: Wiring, point: DraftPoint, isInner = false): void {
  const { node, given, parameter } = point;
  let value = given
    ? (valueOf(wiring, point, given.value) ?? (parameter ? absentValue(parameter.need) : UNDEFINED))
    : autowired(wiring, point, parameter!, isInner && !parameter!.rest);
  // `arg('rest', list)` and a binding give all of a rest parameter. `arg(2, item)` gives one item of it.
  const isWhole = (): unknown => given?.binding ?? node.spec!.overrides.some(([where]) => where === parameter!.name);
  if (parameter?.rest && (!given || (isWhole() && value.kind !== 'primitive'))) value = { kind: 'spread', of: value };
  node.injections.push({ point, value });
}

function autowired(wiring: Wiring, point: DraftPoint, parameter: ParameterRecord, isInner: boolean): Value {
  const spec = point.node.spec!;
  const { need } = parameter;
  if (parameter.default === 'untyped' && need.kind === 'type' && !isInner) {
    // `cache = new Map()` has the type `Map<any, any>`. Nobody wrote that `any`, so only an exact provider replaces it.
    const { providers } = wiring.definitions;
    const choice = providers.choose(need.key, spec, wiring.decorations.admit);
    const isExact = (it: Candidate): boolean => fitOf(it) === Fit.exact && (it.as ?? 'declared') === 'declared';
    const hasExactProvider =
      choice.kind === 'found' ? isExact(choice) && !choice.viewed : providers.rivals(need.key).some(isExact);
    if (!hasExactProvider) return UNDEFINED;
  }
  if (spec.autowired || isInner) return needValue(wiring, point, need, spec, isInner);
  if (need.absent) return absentValue(need);
  const cause = `${spec.name} has no argument for ${point.label}, and its autowiring is off.`;
  return wiring.fault(point, 'argument-unresolvable', cause, 'Give it one, or turn autowiring on.');
}
