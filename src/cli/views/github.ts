import { relative, resolve } from 'node:path';
import type { Problem } from '../../base/errors.js';
import type { Check } from '../inspect/results.js';

const escaped = (text: string, special: RegExp): string =>
  text.replace(special, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

function annotation(level: 'error' | 'warning', { code, message, location }: Problem): string {
  // GitHub takes paths from the root of the repository, also where the step runs in one of its packages.
  const file = location && relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(location.file)).replaceAll('\\', '/');
  const properties = Object.entries({ file, line: location?.line, title: code }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${properties.join(',')}::${escaped(message, /[%\r\n]/g)}`;
}

/** A workflow command for each problem and warning, which GitHub Actions shows at its line in a pull request. */
export const annotationsOf = ({ problems, warnings }: Check): string[] => [
  ...problems.map((problem) => annotation('error', problem)),
  ...warnings.map((warning) => annotation('warning', warning)),
];
