/** Commands such as `tenon check` put a function under this key on `globalThis`. It ends the process with an error. */
export const ON_BOOT = Symbol.for('tenon-di.on-boot');

/** Calls that function, so that an application that boots on import is stopped before it constructs any service. */
export function announceBoot(): void {
  (globalThis as Record<symbol, (() => never) | undefined>)[ON_BOOT]?.();
}
