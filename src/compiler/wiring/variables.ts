import type { Need } from '../../annotations/record-format.js';
import { TenonError } from '../../base/errors.js';
import { parseEnvExpression, unsetParameterOf } from '../../definition/env-expression.js';
import { param } from '../../definition/references.js';
import { NULL, UNDEFINED, type Value, type Variable } from '../graph.js';
import { DraftNode, type DraftPoint } from './draft.js';
import type { Wiring } from './wiring.js';

type Marker = Pick<Extract<Need, { kind: 'env' }>, 'as' | 'absent'>;

/** `valueOf`, passed in to avoid an import cycle. A variable's default is a parameter, which may hold variables. */
type Convert = (wiring: Wiring, point: DraftPoint, raw: unknown) => Value | undefined;

const PROCESSOR_OF = { string: undefined, number: 'float', boolean: 'bool' };
const MAX_NESTED_DEFAULTS = 100;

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
    if (wiring.nestedDefaults >= MAX_NESTED_DEFAULTS) {
      throw new TenonError('limit-exceeded', `More than ${MAX_NESTED_DEFAULTS} variables are each other's defaults.`);
    }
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
    if (step.kind !== 'default') return step;
    return { kind: 'default', value: step.parameter === undefined ? NULL : parameterValue(step.parameter) };
  });
  if (typeof marker?.as === 'object') steps.push({ kind: 'one-of', literals: marker.as });
  else if (marker && PROCESSOR_OF[marker.as]) steps.push({ kind: 'built-in', name: PROCESSOR_OF[marker.as]! });
  const fallback = unsetParameterOf(parsed.name);
  const unset = wiring.parameters.has(fallback) ? parameterValue(fallback) : undefined;
  const optional = marker?.absent !== undefined;
  return { name: parsed.name, steps, unset, optional, origin: point.origin, needs: holder.variables };
}
