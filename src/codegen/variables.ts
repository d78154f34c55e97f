import type { Location } from '../base/errors.js';
import type { Variable } from '../compiler/graph.js';
import type { Origin } from '../definition/origin.js';
import { expectedBy } from '../definition/env-expression.js';
import { array, call, options, primitive, quote } from './literals.js';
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
      return array([quote(expectedBy('file')), writer.runtime('readTextFile', 'node')]);
    case 'custom': {
      const purpose = { ...frame, subject: `The processor "${step.name}"` };
      return array([quote(expectedBy(step.name)), writer.live(step.process, purpose)]);
    }
  }
}

/** The statements that read every variable, and then report all faults together. They hold names, never values. */
export function variableStatements(
  writer: Writer,
  variables: readonly Variable[],
  locate: (origin: Origin | undefined) => Location | undefined,
): string[] {
  if (variables.length === 0) return [];
  const reads = variables.map((variable) => {
    const { name, steps, unset, optional, origin } = variable;
    const frame = { owner: 'root', subject: `The default of ${name}`, origin };
    const location = locate(origin);
    const reading = options({
      unset: unset && writer.value(unset, frame),
      optional: optional && 'true',
      location: location && `{ file: ${quote(location.file)}, line: ${location.line} }`,
    });
    const read = call('variables.read', quote(name), array(steps.map((step) => stepOf(writer, step, frame))), reading);
    writer.variables.set(variable, writer.names.variable(name));
    return `const ${writer.variables.get(variable)} = ${read};`;
  });
  return [
    `const variables = new ${writer.runtime('Variables', 'env')}(options.env);`,
    ...reads,
    'root.secrets = variables.finish();',
  ];
}
