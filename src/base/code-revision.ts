/** The state of the services' code and variables when a copy of a dump was loaded. */
export interface CodeRevision {
  /** Whether this copy may have a change that the older one lacks. The answer can turn true as the server learns more. */
  isNewerThan(older: CodeRevision): boolean;
}

/** Under this key on `globalThis`, a dev server keeps a function that returns the current `CodeRevision`. */
export const CODE_REVISION = /* @__PURE__ */ Symbol.for('tenon-di.code-revision');
