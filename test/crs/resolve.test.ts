import { describe, expect, it } from 'vitest';
import { crsText, sameCrs, WGS84 } from '../../src/vector/crs/crs.js';
import { crsFromGeoKeys } from '../../src/vector/crs/geokeys.js';
import { centralLongitude, geographicBase } from '../../src/vector/crs/longitude.js';
import { seededRandom } from '../support/random.js';
import { move, PRJ, resolve } from './support.js';

const fromKeys = (keys) =>
  crsFromGeoKeys(new Map(Object.entries(keys).map(([id, value]) => [Number(id), value])), 'a.tif');

describe('spellings', () => {
  it.each([
    [
      32617,
      [
        '32617',
        ' epsg:32617\n',
        'urn:ogc:def:crs:EPSG::32617',
        'urn:ogc:def:crs:EPSG:6.3:32617',
        'http://www.opengis.net/def/crs/EPSG/0/32617',
        'EPSG:32617+5703',
        '+init=epsg:32617',
        '+proj=utm +zone=17 +datum=WGS84 +units=m +no_defs',
        'proj=tmerc lon_0=81dW k_0=0.9996 x_0=5e5 ellps=WGS84 towgs84=0,0,0',
      ],
    ],
    [
      3857,
      [
        900913,
        'ESRI:102100',
        'EPSG:102100',
        'ESRI:102113',
        PRJ[3857],
        '+proj=merc +a=6378137 +b=6378137 +lat_ts=0.0 +k=1.0 +units=m +nadgrids=@null +wktext',
      ],
    ],
    [31370, [PRJ[31370], `\ufeff${PRJ[31370].replaceAll(',', ',\r\n ')}\0`]],
    [
      2263,
      [
        `COMPD_CS["x",${PRJ[2263]},VERT_CS["h",VERT_DATUM["d",2005]]]`,
        `${PRJ[2263]},VERTCS["NAVD_1988"]`,
      ],
    ],
  ])('of EPSG:%i are one CRS', async (code, spellings) => {
    const { definition } = await resolve(code);
    for (const spelling of spellings)
      expect((await resolve(spelling)).definition, String(spelling)).toBe(definition);
  });

  it.each(Object.keys(PRJ))('finds the code of the .prj of %s', async (code) => {
    expect(await resolve(PRJ[code])).toEqual(await resolve(code));
  });

  it.each([2263, 27572, 4807, 2053, 5513, 3375, 3031, 'ESRI:54008', 'ESRI:54042'])(
    'reads back its own definition of %s',
    async (code) => {
      const crs = await resolve(code);
      const again = await resolve(crs.definition);
      expect(again.projection).toEqual(crs.projection);
      expect([again.unitMetres, again.unitDegrees]).toEqual([crs.unitMetres, crs.unitDegrees]);
      expect(sameCrs(await resolve(crsText(again)), again)).toBe(true);
    },
  );

  it('believes the parameters, not a code that they contradict', async () => {
    const edited = PRJ[2263].replace('984250', '0').replace(/]$/, ',AUTHORITY["EPSG","2263"]]');
    const crs = await resolve(edited);
    expect(crs.id).toBeNull();
    expect(crs.definition).not.toContain('x_0');
  });

  it('reads one shift from TOWGS84, BOUNDCRS and PROJJSON', async () => {
    const expected = (await resolve('+proj=longlat +ellps=intl +towgs84=1,2,3,0,0,-0.5,4'))
      .definition;
    const own = (shift) =>
      `GEOGCS["own",DATUM["own",SPHEROID["s",6378388,297]${shift}],UNIT["degree",0.01745329252]]`;
    const wkt2 = `BOUNDCRS[SOURCECRS[${own('')}],TARGETCRS[${PRJ[4326]}],ABRIDGEDTRANSFORMATION["t",METHOD["Coordinate Frame rotation"],
      PARAMETER["X-axis translation",1],PARAMETER["Y-axis translation",2],PARAMETER["Z-axis translation",3],
      PARAMETER["Z-axis rotation",0.5],PARAMETER["Scale difference",1.000004]]]`;
    const geographic = (semi_major_axis, inverse_flattening) => ({
      type: 'GeographicCRS',
      datum: { ellipsoid: { semi_major_axis, inverse_flattening } },
    });
    const json = {
      type: 'BoundCRS',
      source_crs: geographic(6378388, 297),
      target_crs: geographic(6378137, 298.257223563),
      transformation: {
        method: { name: 'Position Vector transformation (geog2D domain)' },
        parameters: [
          ...['X', 'Y', 'Z'].map((axis, i) => ({
            name: `${axis}-axis translation`,
            value: i + 1,
            unit: 'metre',
          })),
          {
            name: 'Z-axis rotation',
            value: -0.5,
            unit: { type: 'AngularUnit', conversion_factor: 4.84813681109536e-6 },
          },
          {
            name: 'Scale difference',
            value: 4,
            unit: { type: 'ScaleUnit', conversion_factor: 1e-6 },
          },
        ],
      },
    };
    for (const input of [own(',TOWGS84[1,2,3,0,0,-0.5,4]'), wkt2, json, JSON.stringify(json)]) {
      expect((await resolve(input)).definition).toBe(expected);
    }
  });

  it.each(['LOCAL_CS["Mine grid",UNIT["foot",0.3048]]', 'ESRI:54042'])(
    'resolves %s, and refuses only to transform it',
    async (input) => {
      expect((await move(input, input, [1, 2])).xy).toEqual([1, 2]);
      await expect(move(input, 4326, [1, 2])).rejects.toMatchObject({ code: 'UNSUPPORTED' });
    },
  );

  it('gives the base and the centre of a projection', async () => {
    expect(geographicBase(await resolve(32660))).toBe(WGS84);
    expect(sameCrs(geographicBase(await resolve(31370)), await resolve(4313))).toBe(true);
    expect(centralLongitude(await resolve(32660))).toBe(177);
    expect(centralLongitude(await resolve(3375))).toBe(102.25);
    expect(centralLongitude(WGS84)).toBe(0);
  });
});

describe('bad definitions', () => {
  it.each(
    [
      [99999, 'EPSG:99999'],
      [4978, 'not a geographic or projected'],
      ['', 'empty'],
      ['lambert', "'lambert'"],
      [null, 'not an object'],
      [{}, 'PROJJSON'],
      ['{"type":', 'JSON'],
      [PRJ[2263].slice(0, -9), 'cut short'],
      ['A['.repeat(1000), 'nested'],
      ['x'.repeat(200_000), 'characters long'],
      ['+proj=utm +datum=WGS84', '+zone'],
      ['+proj=tmerc +lon0=9', '+lon0'],
      ['+proj=tmerc +lon_0=east', 'lon_0'],
      ['+proj=tmerc +ellps=besel', 'besel'],
      ['+proj=tmerc +units=feet', 'feet'],
      ['+proj=laea +lat_0=120', 'beyond 90'],
      ['+proj=aea', 'parallels'],
      ['+proj=longlat +towgs84=1,2', '2 numbers'],
      ['+proj=longlat +R=-1', 'ellipsoid'],
    ].map(([input, cause]) => ({ input, cause })),
  )('are refused, naming $cause', async ({ input, cause }) => {
    const error = await resolve(input).catch((thrown) => thrown);
    expect(error.code).toBe('INVALID_CRS');
    expect(error.message).toContain('the test');
    expect(error.message).toContain(cause);
  });

  it('give no other error, wherever the text is damaged', async () => {
    const random = seededRandom(7);
    const texts = [...Object.values(PRJ), (await resolve(27572)).definition];
    for (let round = 0; round < 600; round++) {
      const text = texts[round % texts.length];
      const at = Math.floor(random() * text.length);
      const damaged = text.slice(0, at) + text.slice(at + 1 + Math.floor(random() * 30));
      const outcome = await move(damaged, 4326, [1, 2]).then(
        () => 'read',
        (error) => error.code,
      );
      expect(['read', 'INVALID_CRS', 'UNSUPPORTED'], damaged).toContain(outcome);
    }
  });
});

describe('GeoKeys', () => {
  it.each([
    ['EPSG:32617', { 1024: 1, 3072: 32617, 3076: 9001 }],
    ['EPSG:32617', { 1024: 1, 3072: 32767, 2048: 4326, 3074: 16017 }],
    ['EPSG:2263', { 1024: 1, 3072: 32118, 3076: 9003 }],
    ['EPSG:5070', { 1024: 1, 2048: 4269, 3075: 11, 3078: 29.5, 3079: 45.5, 3080: -96, 3081: 23 }],
    ['EPSG:31370', { 1024: 32767, 3073: `ESRI PE String = ${PRJ[31370]}` }],
    [
      'EPSG:4807',
      {
        1024: 2,
        2049: 'Datum = NTF (Paris)|Primem = Paris|',
        2054: 9105,
        2056: 7011,
        2061: 0.0367,
      },
    ],
  ])('give %s from %j', async (id, keys) => {
    expect((await fromKeys(keys)).id).toBe(id);
  });

  it('give no CRS where they name none', async () => {
    for (const keys of [{}, { 1025: 1 }, { 1024: 1, 3072: 32767 }, { 1024: 2 }])
      expect(await fromKeys(keys)).toBeNull();
  });

  it('name the file of an unknown code', async () => {
    await expect(fromKeys({ 1024: 1, 3072: 1234 })).rejects.toThrow(/a\.tif.*EPSG:1234/);
  });
});
