import { recordOf } from '../../annotations/class-record.js';
import { didYouMean } from '../../base/nearest.js';
import { argumentCount, explicitArguments } from '../../definition/arguments.js';
import { isConstructed } from '../graph.js';
import { MAX_ARGUMENTS } from '../wiring/injection-points.js';
import type { Check } from './check.js';

/** Every explicit argument must have a parameter to go to. */
export const checkArguments: Check = ({ graph }, report) => {
  for (const { spec, recipe } of graph.nodes) {
    if (!spec || (!spec.args && spec.overrides.length === 0) || !isConstructed(recipe)) continue;
    const fault = (cause: string, fix: string, code = 'invalid-definition'): void =>
      report.fault({ code, cause: `${spec.name} ${cause}.`, fix, origin: spec.origin });
    const parameters = spec.signature?.parameters;
    const names = parameters?.map(({ name }) => name) ?? [];
    // A declaration file may have more overloads than the one that was read.
    const isComplete = parameters && !parameters.at(-1)?.rest && (recipe.kind === 'factory' || recordOf(recipe.class));
    const positions = [...explicitArguments(spec).keys()];
    for (const where of positions) {
      if (typeof where === 'number' && where >= 0 && Number.isInteger(where)) continue;
      if (typeof where !== 'string')
        fault(`has an argument at position ${where}`, 'Positions are whole numbers from 0.');
      else if (!parameters)
        fault(`has an argument named "${where}", but its parameters are not recorded`, 'Pass it by position.');
      else {
        const fix = didYouMean(where, names).trim() || `Its parameters: ${names.join(', ') || 'none'}.`;
        fault(`has no parameter "${where}"`, fix);
      }
    }
    const count = argumentCount(positions);
    if (count > MAX_ARGUMENTS)
      fault(`has more than ${MAX_ARGUMENTS} arguments`, 'Pass them as one array.', 'limit-exceeded');
    else if (isComplete && count > names.length) {
      const list = names.length > 0 ? `: ${names.join(', ')}` : '';
      fault(`gets ${count} arguments, but takes ${names.length}${list}`, 'Remove the surplus.');
    }
  }
};
