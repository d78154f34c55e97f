import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseHeader, scannedHeadersIn } from '../../../src/annotations/record-format.js';
import { isJavaScript, withoutEnding } from '../../../src/base/module-paths.js';
import { Packages } from '../../read/packages.js';
import type { BuildResult } from './build.js';

/** The output of service files that were renamed or deleted since an earlier build. A scan would still find it. */
export function leftoversOf({ configs, outputs }: BuildResult): string[] {
  const found = configs.flatMap(({ options, folder, settings }) => {
    const packages = new Packages(settings);
    const { root } = packages.of(`${folder}/tsconfig.json`);
    return (options.outDir ? packages.inputs.filesBelow(options.outDir) : []).filter((file) => {
      if (outputs.has(file) || !isJavaScript(file)) return false;
      const [header] = scannedHeadersIn(readFileSync(file, 'utf8'));
      const source = header && parseHeader(header).file;
      if (!source || basename(withoutEnding(source)) !== basename(withoutEnding(file))) return false;
      return !configs.some((config) => existsSync(`${config.folder}/${source}`)) && !existsSync(`${root}/${source}`);
    });
  });
  return [...new Set(found)];
}
