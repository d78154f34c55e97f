/** The settings of the plugin and of the Jest transformer. */
export interface PluginOptions {
  /** A tsconfig or its folder. Default: for each file the nearest one. */
  readonly tsconfig?: string;
}
