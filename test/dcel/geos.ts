import initGeos from 'geos-wasm';

const geos = await initGeos({ noticeHandler: () => undefined, errorHandler: () => undefined });
const reader = geos.GEOSGeoJSONReader_create();

/** Why GEOS finds a geometry invalid, or undefined if it is valid. */
export function faultOf(geometry): string | undefined {
  const json = JSON.stringify(geometry);
  const text = geos.Module._malloc(json.length + 1);
  geos.Module.stringToUTF8(json, text, json.length + 1);
  const shape = geos.GEOSGeoJSONReader_readGeometry(reader, text);
  geos.Module._free(text);
  if (!shape) return 'Unreadable';
  const answer = geos.GEOSisValidReason(shape);
  const reason = geos.Module.UTF8ToString(answer);
  geos.GEOSFree(answer);
  geos.GEOSGeom_destroy(shape);
  return reason === 'Valid Geometry' ? undefined : reason;
}
