import { describe, expect, it } from 'vitest';
import { askPython } from '../../scripts/peers.js';
import { geographicBase } from '../../src/vector/crs/longitude.js';
import { resolveCrs } from '../../src/vector/crs/resolve.js';
import { createTransform } from '../../src/vector/crs/transform.js';
import { seededRandom } from '../support/random.js';

const cones = [
  '+lat_1=30 +lat_2=60 +lat_0=20',
  '+lat_1=-10 +lat_2=-40',
  '+lat_1=0 +lat_2=40',
  '+lat_1=40 +lat_2=40 +lat_0=40',
];
const centres = ['+lat_0=45', '+lat_0=0', '+lat_0=90', '+lat_0=-90'];
const methods = [
  ...['aea', 'lcc', 'eqdc'].flatMap((name) => cones.map((cone) => `${name} ${cone}`)),
  ...['laea', 'aeqd', 'stere', 'ortho'].flatMap((name) =>
    centres.map((centre) => `${name} ${centre}`),
  ),
  ...[
    'sinu',
    'moll',
    'robin',
    'mill',
    'eqearth',
    'eck4',
    'eck6',
    'vandg',
    'merc',
    'webmerc',
    'eqc',
    'cea',
    'poly',
    'tmerc',
  ],
  ...['merc', 'eqc', 'cea'].map((name) => `${name} +lat_ts=30`),
  ...['tmerc', 'sterea', 'somerc', 'stere'].map((name) => `${name} +lat_0=45 +k=0.99`),
  'lcc +lat_0=45 +lat_1=45 +k_0=0.99',
  'stere +lat_0=90 +lat_ts=70',
  'stere +lat_0=-90 +lat_ts=-71',
  'stere +lat_0=90 +k=0.994',
  'cea +k=0.8',
  'eqc +lat_0=20',
  'poly +lat_0=45',
  'cass +lat_0=45',
  'bonne +lat_1=45',
  'bonne +lat_1=-30',
  'gnom +lat_0=45',
  'geos +h=35786023',
  'geos +h=35786023 +sweep=x',
  'omerc +lat_0=45 +lonc=10 +alpha=30',
  'omerc +lat_0=45 +lonc=10 +alpha=30 +gamma=0 +no_uoff',
  'omerc +lat_0=45 +lonc=10 +alpha=-40 +gamma=20 +k=0.99',
];
const definitions = methods
  .flatMap((method) =>
    ['+ellps=intl', '+R=6371000'].map(
      (shape) => `+proj=${method} +lon_0=10 +x_0=1000 +y_0=-2000 +units=ft ${shape}`,
    ),
  )
  .filter((definition) => !/gnom.*ellps/.test(definition));
const answers = askPython('gdal', new URL('crs-methods.py', import.meta.url), definitions);

const apply = (transform, point) => {
  const xy = Float64Array.from(point);
  transform(xy);
  return xy;
};
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe('each projection against PROJ', () => {
  it.each(definitions.map((definition, index) => [definition, answers[index]]))(
    '%s',
    async (definition, pairs) => {
      const crs = await resolveCrs(definition, 'test');
      const forward = await createTransform(geographicBase(crs), crs, () => undefined);
      const inverse = await createTransform(crs, geographicBase(crs), () => undefined);
      // These are series about the central meridian: far from it they may give no answer.
      const isSeries = /=(cass|poly|tmerc|somerc|omerc)/.test(definition);
      const feet = /robin/.test(definition) ? 5 : 0.2;
      const faults = [];
      for (const { place, image } of pairs) {
        const ours = apply(forward, place);
        const atPole = Math.abs(place[1]) === 90;
        const mayFail = isSeries && (atPole || Math.abs(place[0] - 10) > 10);
        if (!image) {
          if (!Number.isNaN(ours[0]) && !(apart(apply(inverse, ours), place) < 1e-3))
            faults.push(['no image', place]);
          continue;
        }
        const back = apply(inverse, image);
        const tolerance = feet * Math.max(atPole ? 5 : 1, (Math.hypot(...image) / 4e7) ** 2);
        const miss =
          Math.hypot(
            (back[0] - place[0]) * Math.cos((place[1] * Math.PI) / 180),
            back[1] - place[1],
          ) * 364_000;
        if (mayFail ? apart(ours, image) > tolerance : !(apart(ours, image) <= tolerance))
          faults.push(['forward', place, apart(ours, image)]);
        // An equal-area map has no height at the poles, so rounding there costs metres.
        const backTolerance = atPole ? 50 : 10 * feet;
        if (mayFail ? miss > backTolerance : !(miss <= backTolerance))
          faults.push(['inverse', place, miss]);
      }
      // A point off the map has no place; one on it comes back. Cylinders repeat, so are left out.
      const random = seededRandom(1);
      for (let i = 0; i < 200 && !/=(merc|webmerc|eqc|cea|mill)/.test(definition); i++) {
        const point = [(random() - 0.5) * 1.5e8, (random() - 0.5) * 1.5e8];
        const place = apply(inverse, point);
        if (!Number.isNaN(place[0]) && !(apart(apply(forward, place), point) < 1000))
          faults.push(['off the map', point]);
      }
      expect(pairs.length).toBeGreaterThan(15);
      expect(faults.length, JSON.stringify(faults.slice(0, 3))).toBe(0);
    },
  );
});
