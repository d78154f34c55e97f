/** The settings of the plugin and of the Jest transformer. */
export interface PluginOptions {
  /** A tsconfig or its folder. Default: for each file the nearest one. */
  readonly tsconfig?: string;
  /** With `false`, compiled files are not kept in `node_modules/.cache`. */
  readonly cache?: boolean;
}

/** A dump to write, as `tenon dump` would with the flags of these names. Paths start from the tool's root. */
export interface DumpOptions {
  /** A `.js` or `.mjs` file. */
  readonly out: string;
  /** The module whose default export is the kernel. Default: the project's. */
  readonly app?: string;
  /** Default: the kernel's, else `NODE_ENV`, else `development`. */
  readonly env?: string;
  /** Keep only what these services reach. */
  readonly entries?: readonly string[];
}

/** The settings of a bundler's plugin. */
export interface BundlerOptions extends PluginOptions {
  /**
   * A dump that the plugin writes, also where there is none yet. Any other dump that the bundle imports is kept fresh
   * with the flags that made it. With `false`, the plugin touches no dump.
   */
  readonly dump?: string | DumpOptions | false;
}

/** The settings for Next.js. */
export interface NextOptions {
  /** The dump that `next dev` and `next build` write. Paths start from the working directory. */
  readonly dump: string | DumpOptions;
}
