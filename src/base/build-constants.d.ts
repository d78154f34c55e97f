// Filled in by scripts/build.js.
declare const TENON_VERSION: string;
/** True in the copy of the package that Jest loads. */
declare const TENON_COMMONJS: boolean;
/** A digest of the version and the source. */
declare const TENON_BUILD: string;
