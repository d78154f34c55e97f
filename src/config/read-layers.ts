import { pathOf } from '../discovery/module-files.js';

/** The options of `readConfigLayers`. */
export interface ReadConfigOptions {
  /** The bundle whose key holds the config. Without it, the whole of a YAML or JSON file is one layer. */
  bundle?: string;
  /** Decides which `when@` blocks count. Default: `NODE_ENV`, else `development`. */
  environment?: string;
}

/**
 * Reads a config file as layers for `processConfig`, whose problems then have the file and the line. With `bundle`,
 * it follows imports, `when@` blocks and parameters as a kernel would, and passes over services and other bundles.
 */
export async function readConfigLayers(file: string | URL, options: ReadConfigOptions = {}): Promise<unknown[]> {
  const path = pathOf(file);
  const { layersIn } = await import('./layers-in-file.js');
  return layersIn(path, options.bundle, options.environment ?? (process.env.NODE_ENV || 'development'));
}
