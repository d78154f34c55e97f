// One cause, such as a type that nothing provides, often gives a problem at each of many places.
import { WiringError, type Problem } from './errors.js';
import { append } from './plain-data.js';

const PLACES_SHOWN = 20;

/** What follows these on the first line is the cause. */
const ASKER = /^\S+ cannot get .*?\.(?= )|^.*? (?:threw while it was|cannot be) imported(?=:)/;

/** A message's first line names the service and the parameter. The others, but for the chain of users, give the cause. */
function causeOf({ code, message, location }: Problem): string | undefined {
  const [first = '', ...rest] = message.split('\n');
  const reason = ASKER.test(first) ? [first.replace(ASKER, '')] : [];
  const advice = [...reason, ...rest.filter((line) => !line.startsWith('Needed by '))];
  if (!location || advice.length === 0) return undefined;
  // Code that failed is the same cause only where it is the same code.
  if (code.endsWith('-failed')) advice.push(`${location.file}:${location.line}`);
  // As in "Make Signup scoped".
  const service = ` ${first.split(' ', 1)[0]} `;
  return [code, ...advice.map((line) => line.replace(service, ' '))].join('\n');
}

/** One problem for each cause. Its message goes on with the first line of each other, at most `most` of them. */
export function groupedByCause(problems: readonly Problem[], most = Infinity): Problem[] {
  const groups = new Map<unknown, Problem[]>();
  for (const problem of problems) append(groups, causeOf(problem) ?? problem, problem);
  return [...groups.values()].map(([first, ...others]) => {
    if (others.length === 0) return first!;
    const places = others.slice(0, most).map(({ location, message }) => {
      const [line] = message.split('\n', 1);
      const summary = ASKER.exec(line!)?.[0] ?? line!.replace(/, and [^,]*[.:]$|:$/, '.');
      return `  ${location!.file}:${location!.line}  ${summary}`;
    });
    const rest = others.length > most ? [`  and ${others.length - most} more, which "tenon check" lists`] : [];
    const heading = `The same in ${others.length} more place${others.length > 1 ? 's' : ''}:`;
    return { ...first!, message: [first!.message, heading, ...places, ...rest].join('\n') };
  });
}

/** The error for a build. Its message tells each cause once. The runtime has no such problems, and so needs none of this. */
export const groupedError = (problems: readonly Problem[], options?: { cause?: unknown }): WiringError =>
  new WiringError(problems, options, groupedByCause(problems, PLACES_SHOWN));
