// `node --import tenon-di/register src/main.ts`
import { isMainThread, parentPort } from 'node:worker_threads';
import { enableLoaderForProgram } from './for-program.js';

// `--require` also runs this in the thread of the module hooks, the only other one with no parent port.
if (isMainThread || parentPort) enableLoaderForProgram();
