import { RECORD_PROPERTY } from '../../../src/base/record-property.js';
import type { SourceMap } from '../project/index.js';

export const withInlineMap = (code: string, map: SourceMap): string =>
  `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;

const RECORD_METHOD = new RegExp(`static (['"])${RECORD_PROPERTY}\\1\\(`, 'g');

/** Hides record methods from coverage, where each would count as an untested function of the user's. */
export const excludeFromCoverage = (code: string): string =>
  code.replace(RECORD_METHOD, '/* istanbul ignore next -- @preserve */ $&');
