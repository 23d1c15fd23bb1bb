import { DefinitionError, nameKey, type Description } from './description.js';
import { similarEllipsoids } from './ellipsoid.js';
import { WGS84 } from './crs.js';

const HELMERT_PARAMETERS = [
  ...['x', 'y', 'z'].map((axis) => `${axis}axistranslation`),
  ...['x', 'y', 'z'].map((axis) => `${axis}axisrotation`),
  'scaledifference',
];

/**
 * A CRS with the shift that WKT 2 or PROJJSON binds to it. Values are in metres, arc-seconds and
 * parts per million, or name a grid file.
 */
export function bindShift(
  source: Description,
  target: Description,
  method: string,
  parameters: readonly (readonly [name: string, value: number | string])[],
): Description {
  // A geoid model moves heights only.
  if (/height|geoid/i.test(method)) return source;
  const file = parameters.find(([, value]) => typeof value === 'string');
  if (file) return { ...source, datum: { ...source.datum, grids: String(file[1]) } };
  const isHelmert = /^(geocentrictranslation|positionvector|coordinateframe)/.test(nameKey(method));
  if (!isHelmert || !similarEllipsoids(target.datum.ellipsoid ?? WGS84.datum, WGS84.datum)) {
    throw new DefinitionError(
      `it is bound to '${target.name}' by '${method}', not by a Helmert shift to WGS 84`,
    );
  }
  const values = new Map(parameters.map(([name, value]) => [nameKey(name), Number(value)]));
  const turn = nameKey(method).startsWith('coordinateframe') ? -1 : 1;
  const toWgs84 = HELMERT_PARAMETERS.map(
    (name) => (values.get(name) ?? 0) * (name.endsWith('rotation') ? turn : 1),
  );
  return { ...source, id: undefined, datum: { ...source.datum, toWgs84 } };
}
