/** Under this key on `globalThis`, a command that only looks at an application keeps a function that ends the process. */
export const ON_BOOT = Symbol.for('tenon-di.on-boot');

/** Lets such a command stop a module that boots while it is imported, before any service is constructed. */
export function announceBoot(): void {
  (globalThis as Record<symbol, (() => never) | undefined>)[ON_BOOT]?.();
}
