export { GeoframesError, GeoframesWarning } from './engine/errors.js';
export type { ErrorCode, WarningCode } from './engine/errors.js';
