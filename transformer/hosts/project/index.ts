export type { SourceMap } from '../../emit/source-maps.js';
export { mayNeedEdits } from '../../read/edit-candidates.js';
export type { Config } from '../config.js';
export type { Diagnostic } from '../engine.js';
export { SetupError, type TransformerOptions } from '../settings.js';
export { Project, type ProjectOptions, type Transformed, type TransformOptions } from './project.js';
export type { ModuleFormat } from './run-options.js';
