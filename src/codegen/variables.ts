import type { Location } from '../base/errors.js';
import type { Variable } from '../compiler/graph.js';
import type { Origin } from '../definition/origin.js';
import { EXPECTED_BY_FILE, expectedBy } from '../definition/env-expression.js';
import { array, call, data, object, options, primitive, quote } from './literals.js';
import { processorName } from './names.js';
import type { Frame, Writer } from './writer.js';

function stepOf(writer: Writer, step: Variable['steps'][number], frame: Frame): string {
  switch (step.kind) {
    case 'built-in':
      return writer.runtime(processorName(step.name), 'env');
    case 'default':
      return `{ or: ${writer.value(step.value, frame)} }`;
    case 'one-of':
      return call(writer.runtime('asOneOf', 'env'), ...step.literals.map(primitive));
    case 'file':
      return array([quote(EXPECTED_BY_FILE), writer.runtime('readTextFile', 'node')]);
    case 'resolve':
      return 'resolved';
    case 'custom': {
      const purpose = { ...frame, subject: `The processor "${step.name}"` };
      return array([quote(expectedBy(step.name)), writer.live(step.process, purpose)]);
    }
  }
}

function readCode(writer: Writer, variable: Variable, frame: Frame, location: string | undefined): string {
  const { name, steps, unset, optional, isBlankUnset } = variable;
  const reading = options({
    unset: unset && writer.value(unset, frame),
    optional: optional && 'true',
    blank: !!isBlankUnset && '""',
    location,
  });
  return call('variables.read', quote(name), array(steps.map((step) => stepOf(writer, step, frame))), reading);
}

function checkCode(writer: Writer, { needs, checks }: Variable, frame: Frame, location: string | undefined): string {
  const parts = object([...new Map(needs.map((it) => [it.name, writer.variables.get(it)!]))]);
  const [source, demands] = [writer.value(checks!.source, frame), data(checks!.demands)];
  return call(writer.runtime('checked', 'env'), 'variables', parts, source, demands, location);
}

/** The statements that read every variable, and then report all faults together. They hold names, never values. */
export function variableStatements(
  writer: Writer,
  variables: readonly Variable[],
  locate: (origin: Origin | undefined) => Location | undefined,
): string[] {
  if (variables.length === 0) return [];
  let resolved: string | undefined;
  const reads = variables.flatMap((variable) => {
    const { name, steps, origin } = variable;
    const frame = { owner: 'root', subject: `The default of ${name}`, origin };
    const place = locate(origin);
    const location = place && `{ file: ${quote(place.file)}, line: ${place.line} }`;
    const lines = [];
    // The parameters are the same for each `resolve:`, and all their variables come before the first.
    const parameters = steps.find((step) => step.kind === 'resolve')?.parameters;
    if (parameters && !resolved) {
      resolved = call(writer.runtime('asResolved', 'env'), 'variables', writer.value(parameters, frame));
      lines.push(`const resolved = ${resolved};`);
    }
    const code = (variable.checks ? checkCode : readCode)(writer, variable, frame, location);
    writer.variables.set(variable, writer.names.variable(name));
    return [...lines, `const ${writer.variables.get(variable)} = ${code};`];
  });
  return [
    `const variables = new ${writer.runtime('Variables', 'env')}(options.env);`,
    ...reads,
    'root.secrets = variables.finish();',
  ];
}
