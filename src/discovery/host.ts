/** How discovery reaches TypeScript sources under a loader or a test runner. Such a host puts one on `globalThis`. */
export interface Host {
  /** Each file as the transformer leaves it, or at least its records' headers, quoted. It must not run them. */
  transformed(files: readonly string[]): readonly string[] | Promise<readonly string[]>;
  /** Imports a file as the application's own modules do, where Node's `import()` would give other class objects. */
  import?(file: string): object | Promise<object>;
}

export const currentHost = (): Host | undefined =>
  (globalThis as Record<symbol, Host | undefined>)[Symbol.for('tenon-di.host')];
