import { targetOf, withFields, type ParameterRecord } from '../../annotations/record-format.js';
import { explicitArguments } from '../../definition/arguments.js';
import { fitOf, isOfType, type Candidate } from '../../definition/candidates.js';
import { isKnownReference } from '../../definition/references.js';
import type { Assignment, Signature } from '../../definition/spec.js';
import { Fit } from '../../types/matches.js';
import { UNDEFINED, type Value } from '../graph.js';
import { bindingFor } from './bindings.js';
import { CONSUMER } from './built-in-services.js';
import { pointFor, type DraftNode, type DraftPoint } from './draft.js';
import { innerAmong } from './inner.js';
import { absentValue, needValue } from './needs.js';
import { valueOf } from './values.js';
import type { Wiring } from './wiring.js';

/** Far above real use, and below what an engine takes in one call. */
export const MAX_ARGUMENTS = 10_000;

const NO_ARGUMENTS: ReadonlyMap<number | string, unknown> = new Map();

/** Fields that autowiring could never fill show that their object is a service that is missing, and no set of them. */
const isFillable = (fields: readonly ParameterRecord[]): boolean =>
  fields.every(({ need, fields: inner }) =>
    inner ? isFillable(inner) || need.kind === 'type' : need.kind !== 'value' || need.absent,
  );

/** Gives values to the parameters and properties of one service. */
class Injector {
  readonly #explicit: ReadonlyMap<number | string, unknown>;
  readonly #assigned: ReadonlyMap<string, Assignment> | undefined;
  /** Where a wrapper takes the service that it wraps. */
  readonly #inner: ParameterRecord | undefined;

  constructor(
    private readonly wiring: Wiring,
    private readonly node: DraftNode,
  ) {
    const spec = node.spec!;
    this.#explicit = spec.args || spec.overrides.length > 0 ? explicitArguments(spec) : NO_ARGUMENTS;
    this.#assigned = spec.assigned.length > 0 ? new Map(spec.assigned.map((it) => [it.name, it])) : undefined;
    if (!spec.decorates) return;
    const parameters = (spec.signature?.parameters ?? []).filter((_, position) => !this.#explicit.has(position));
    const properties = spec.properties.flatMap((it) => it.parameters).filter(({ name }) => !this.#assigned?.has(name));
    this.#inner = innerAmong(wiring, spec, [...withFields(parameters), ...properties]);
  }

  #pointAt(
    label: string,
    signature: Signature | undefined,
    parameter: ParameterRecord | undefined,
    written: DraftPoint['given'],
  ): DraftPoint {
    const { node } = this;
    const spec = node.spec!;
    const binding = parameter && parameter !== this.#inner && !written && bindingFor(this.wiring, spec, parameter);
    const given = binding ? { value: binding.value, binding } : written;
    const need = parameter && targetOf(parameter.need);
    // A fault in a written argument is shown where the service was registered.
    const isOwnLine = parameter && !(given && spec.origin && !('record' in spec.origin));
    const isEach = parameter && 'of' in parameter.need && parameter.need.each;
    return {
      node,
      kind: 'argument',
      label,
      origin: isOwnLine
        ? { record: signature!.record, module: signature!.module, line: parameter.line, file: parameter.file }
        : spec.origin,
      parameter,
      given,
      wanted: need && 'key' in need && !(given && isEach) ? need : undefined,
      absent: need && need.kind !== 'value' ? (need.absent ?? 'refused') : undefined,
      hasDefault: parameter?.default !== undefined && (need === parameter.need || isEach),
      primitive: need?.kind === 'value' ? need.text : need?.kind === 'param' ? need.as : undefined,
    };
  }

  parameters(): void {
    const { node, wiring } = this;
    const spec = node.spec!;
    const explicit = this.#explicit;
    const parameters = spec.signature?.parameters ?? [];
    let count = parameters.length;
    for (const where of explicit.keys()) {
      if (typeof where === 'number' && where < MAX_ARGUMENTS && Number.isInteger(where))
        count = Math.max(count, where + 1);
    }
    for (let position = 0; position < count; position++) {
      const parameter = parameters[position] ?? (parameters.at(-1)?.rest && parameters.at(-1));
      const written = explicit.has(position) ? { value: explicit.get(position) } : undefined;
      const point = this.#pointAt(
        parameter ? `"${parameter.name}"` : `argument ${position}`,
        spec.signature,
        parameter,
        written,
      );
      if (point.given || (parameter && !parameter.rest)) {
        this.#inject(point);
      } else if (parameter && count === parameters.length) {
        if (parameter.need.kind !== 'value' && spec.autowired) this.#inject(point);
      } else {
        // A gap before a later argument. Past a recorded signature it is surplus, which a check reports.
        const cause = `${spec.name} has a later argument, but none at position ${position}.`;
        if (parameter || !spec.signature)
          wiring.fault(point, 'argument-unresolvable', cause, `Set it with arg(${position}, value).`);
        node.injections.push({ point, value: UNDEFINED });
      }
    }
  }

  properties(): void {
    const { properties } = this.node.spec!;
    if (properties.length === 0 && !this.#assigned) return;
    const recorded = new Map(properties.flatMap((it) => it.parameters.map((each) => [each.name, [it, each]] as const)));
    for (const property of new Set([...recorded.keys(), ...(this.#assigned?.keys() ?? [])])) {
      const [signature, parameter] = recorded.get(property) ?? [];
      const written = this.#assigned?.get(property);
      const point = this.#pointAt(`"${property}"`, signature, parameter, written && { value: written.value });
      this.#inject({ ...point, kind: 'property', property, origin: written?.origin ?? point.origin });
    }
  }

  #inject(point: DraftPoint): Value {
    const { node, given, parameter } = point;
    // Listed before its fields.
    const injection = { point, value: UNDEFINED };
    node.injections.push(injection);
    const value = given
      ? (valueOf(this.wiring, point, given.value) ?? (parameter ? absentValue(parameter.need) : UNDEFINED))
      : this.#autowired(point, parameter!);
    // `arg('rest', list)` and a binding give all of a rest parameter. `arg(2, item)` gives one item of it.
    const isWhole = (): unknown => given?.binding ?? node.spec!.overrides.some(([where]) => where === parameter!.name);
    const isSpread = parameter?.rest && (!given || (isWhole() && value.kind !== 'primitive'));
    return (injection.value = isSpread ? { kind: 'spread', of: value } : value);
  }

  #autowired(point: DraftPoint, parameter: ParameterRecord): Value {
    const { wiring } = this;
    const spec = point.node.spec!;
    const { need, fields } = parameter;
    const isInner = parameter === this.#inner && !parameter.rest;
    if (parameter.default === 'untyped' && need.kind === 'type' && !isInner) {
      // `cache = new Map()` has the type `Map<any, any>`. Nobody wrote that `any`, so only an exact provider replaces it.
      const { providers } = wiring.definitions;
      const choice = providers.choose(need.key, spec, wiring.decorations.admit);
      const isExact = (it: Candidate): boolean => fitOf(it) === Fit.exact && (it.as ?? 'declared') === 'declared';
      const hasExactProvider =
        choice.kind === 'found' ? isExact(choice) && !choice.viewed : providers.rivals(need.key).some(isExact);
      if (!hasExactProvider) return UNDEFINED;
    }
    if (fields && spec.autowired && !isInner && this.#isFilled(parameter)) return this.#fields(point, parameter);
    if (spec.autowired || isInner || need.kind === 'given') return needValue(wiring, point, need, spec, isInner);
    if (need.absent) return absentValue(need);
    const cause = `${spec.name} has no argument for ${point.label}, and its autowiring is off.`;
    return wiring.fault(point, 'argument-unresolvable', cause, 'Give it one, or turn autowiring on.');
  }

  /** Whether an object of dependencies is filled field by field, since nothing provides it whole. */
  #isFilled({ need, fields }: ParameterRecord): boolean {
    if (need.kind !== 'type') return true;
    if (need.key === CONSUMER) return false;
    const outcome = this.wiring.resolve(need.key, this.node.spec);
    if (outcome.kind !== 'missing' || outcome.doubts) return false;
    const isBound = (field: ParameterRecord): unknown => bindingFor(this.wiring, this.node.spec!, field);
    const { definitions, classes } = this.wiring;
    // A provider that `when` has left out must not give way to a copy made of parts.
    const isInactive = definitions.inactive.some(({ spec }) => isOfType(classes.types, spec, need.key));
    return !isInactive && isFillable(fields!.filter((field) => !isBound(field)));
  }

  #fields(whole: DraftPoint, { name, fields }: ParameterRecord): Value {
    // A destructured parameter has no name of its own.
    const prefix = name.startsWith('#') ? '"' : `${whole.label.slice(0, -1)}.`;
    const entries = fields!.map((field) => {
      const point = this.#pointAt(`${prefix}${field.name}"`, this.node.spec!.signature, field, undefined);
      return [field.name, this.#inject({ ...point, isField: true })] as const;
    });
    return { kind: 'record', entries: entries.filter(([, value]) => value !== UNDEFINED) };
  }
}

/** Gives a value to each parameter of a service's constructor or factory, and then to each of its properties. */
export function injectDependencies(wiring: Wiring, node: DraftNode): void {
  const injector = new Injector(wiring, node);
  injector.parameters();
  injector.properties();
}

/** Gives a value to each argument of a service's method calls. A call with a missing optional service is skipped. */
export function injectCalls(wiring: Wiring, node: DraftNode): void {
  const isMissing = (arg: unknown): boolean =>
    isKnownReference(arg) && arg.kind === 'service' && arg.optional && wiring.resolve(arg.key).kind === 'missing';
  for (const { method, args, origin = node.spec!.origin } of node.spec!.calls) {
    if (args.some(isMissing)) continue;
    const call = node.calls.push(method) - 1;
    for (const value of args) {
      const point: DraftPoint = { ...pointFor(node, `${method}()`, origin, value), kind: 'call', call };
      node.injections.push({ point, value: valueOf(wiring, point, value) ?? UNDEFINED });
    }
  }
}
