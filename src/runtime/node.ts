// The part of the runtime that needs Node. Generated code imports it only for `Current<T>`, `file:` or `envFiles`.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { ScopeStorage } from './root.js';

export { withEnvFiles } from './node-env-files.js';
export { readTextFile } from './node-files.js';

/** Where a container keeps the scope whose `run` is under way. */
export const scopeStorage = (): ScopeStorage => new AsyncLocalStorage();
