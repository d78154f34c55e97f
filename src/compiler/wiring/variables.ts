import type { Need } from '../../annotations/record-format.js';
import { TenonError } from '../../base/errors.js';
import type { Demand } from '../../base/rules.js';
import {
  checkNestedDefaults,
  NEVER_BLANK,
  parseEnvExpression,
  unsetParameterOf,
} from '../../definition/env-expression.js';
import { param } from '../../definition/references.js';
import { resolvableParameters } from '../../definition/resolvable.js';
import { NULL, UNDEFINED, type Value, type Variable } from '../graph.js';
import { DraftNode, type DraftPoint } from './draft.js';
import type { Wiring } from './wiring.js';

type Marker = Pick<Extract<Need, { kind: 'env' }>, 'as' | 'absent'>;

/** `valueOf`, passed in to avoid an import cycle. A variable's default is a parameter, which may hold variables. */
type Convert = (wiring: Wiring, point: DraftPoint, raw: unknown) => Value | undefined;

const PROCESSOR_OF = { string: undefined, number: 'float', boolean: 'bool' };

/** A variable, from `env(expression)` or from the marker type. Equal ones are read once. */
export function variableValue(
  wiring: Wiring,
  point: DraftPoint,
  expression: string,
  convert: Convert,
  marker?: Marker,
): Value {
  const memoKey = JSON.stringify([expression, marker?.as, marker?.absent !== undefined]);
  let variable = wiring.variables.get(memoKey);
  if (variable === 'resolving') {
    const message = `The default of env(${expression}) leads back to it. Give it a plain value.`;
    throw new TenonError('parameter-circular', message);
  }
  if (!variable) {
    checkNestedDefaults(wiring.nestedDefaults + 1);
    wiring.variables.set(memoKey, 'resolving');
    wiring.nestedDefaults++;
    try {
      variable = describeVariable(wiring, point, expression, convert, marker);
    } finally {
      wiring.variables.delete(memoKey);
      wiring.nestedDefaults--;
    }
    wiring.variables.set(memoKey, variable);
  }
  point.node.variables.push(variable);
  return { kind: 'variable', variable };
}

function describeVariable(
  wiring: Wiring,
  point: DraftPoint,
  expression: string,
  convert: Convert,
  marker: Marker | undefined,
): Variable {
  const parsed = parseEnvExpression(expression, wiring.input.parameters.processors);
  const holder = new DraftNode();
  const parameterValue = (name: string): Value => {
    const value = convert(wiring, { ...point, node: holder }, param(name));
    const [fault] = holder.faults;
    if (fault) throw new TenonError(fault.code, fault.cause);
    return value ?? UNDEFINED;
  };
  const steps: Variable['steps'][number][] = parsed.steps.map((step) => {
    if (step.kind === 'resolve') {
      const { parameters, variables } = wiring.memo('resolvable', () => resolvable(wiring, point, convert));
      for (const variable of variables) holder.variables.push(variable);
      return { kind: 'resolve', parameters };
    }
    if (step.kind !== 'default') return step;
    return { kind: 'default', value: step.parameter === undefined ? NULL : parameterValue(step.parameter) };
  });
  if (typeof marker?.as === 'object') steps.push({ kind: 'one-of', literals: marker.as });
  else if (marker && PROCESSOR_OF[marker.as]) steps.push({ kind: 'built-in', name: PROCESSOR_OF[marker.as]! });
  const fallback = unsetParameterOf(parsed.name);
  const unset = wiring.parameters.has(fallback) ? parameterValue(fallback) : undefined;
  const optional = marker?.absent !== undefined;
  const isBlankUnset = (optional || unset !== undefined) && refusesBlank(steps[0]);
  const depth = depthOf(holder.variables) + 1;
  checkNestedDefaults(depth);
  return {
    name: parsed.name,
    steps,
    unset,
    optional,
    isBlankUnset,
    origin: point.origin,
    needs: holder.variables,
    depth,
  };
}

/** No number and no boolean is empty, so `PORT=` in a file means "use the default". */
function refusesBlank(step: Variable['steps'][number] | undefined): boolean {
  if (step?.kind === 'one-of') return step.literals.every((literal) => typeof literal !== 'string');
  return step?.kind === 'built-in' && NEVER_BLANK.includes(step.name);
}

const depthOf = (variables: readonly Variable[]): number =>
  variables.reduce((deepest, { depth }) => Math.max(deepest, depth), 0);

/** What `resolve:` fills in, and the variables in that. */
function resolvable(wiring: Wiring, point: DraftPoint, convert: Convert): { parameters: Value; variables: Variable[] } {
  const node = new DraftNode();
  const names = resolvableParameters(wiring.parameters, wiring.input.parameters.processors);
  const entries = names.map((name) => [name, convert(wiring, { ...point, node }, param(name)) ?? UNDEFINED] as const);
  return { parameters: { kind: 'map', entries }, variables: node.variables };
}

/** The value of a `runtime(...)` key: what `sourceOf` gives, once it has met the schema's demands at boot. */
export function checkedValue(point: DraftPoint, demands: readonly Demand[], sourceOf: () => Value): Value {
  const { variables } = point.node;
  const before = variables.length;
  const source = sourceOf();
  const needs = variables.slice(before);
  if (needs.length === 0) return source;
  const own = { name: needs[0]!.name, steps: [], unset: undefined, optional: false, origin: point.origin };
  const variable = { ...own, needs, depth: depthOf(needs), checks: { source, demands } };
  variables.push(variable);
  return { kind: 'variable', variable };
}
