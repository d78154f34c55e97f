/** Under this key on `globalThis`, a dev server keeps a function whose result changes when a service's code does. */
export const CODE_REVISION = /* @__PURE__ */ Symbol.for('tenon-di.code-revision');
