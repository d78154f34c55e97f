// The part of the runtime that needs Node. Generated code imports it only for `Current<T>` or the `file:` processor.
import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync, readFileSync } from 'node:fs';
import type { ScopeStorage } from './root.js';

/** Where a container keeps the scope whose `run` is under way. */
export const scopeStorage = (): ScopeStorage => new AsyncLocalStorage();

/** A missing file counts as a missing variable, so `default:` covers both. */
export const readTextFile = (path: string): string | undefined =>
  existsSync(path) ? readFileSync(path, 'utf8') : undefined;
