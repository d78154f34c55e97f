import { compileFolder } from '../support/compile.js';
import { describeOutput } from './suites/output.js';

describeOutput((dir) => compileFolder(dir, { check: true }).join('\n'));
