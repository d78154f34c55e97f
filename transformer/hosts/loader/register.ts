// `node --import tenon-di/register src/main.ts`
import { enableLoaderForProgram } from './for-program.js';

enableLoaderForProgram();
