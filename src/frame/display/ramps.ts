// Colours, as 0xrrggbb.
import * as schemes from 'd3-scale-chromatic';
import { checkChoice, invalidArgument } from '../../engine/arguments.js';
import type { ColorOptions, RampName } from './options.js';

const RAMPS: Readonly<Record<RampName, (share: number) => string>> = {
  viridis: schemes.interpolateViridis,
  cividis: schemes.interpolateCividis,
  magma: schemes.interpolateMagma,
  greys: (share) => schemes.interpolateGreys(1 - share),
  blues: schemes.interpolateBlues,
  greens: schemes.interpolateGreens,
  oranges: schemes.interpolateOranges,
  yellowGreen: schemes.interpolateYlGn,
  yellowBlue: schemes.interpolateYlGnBu,
  blueRed: (share) => schemes.interpolateRdBu(1 - share),
  brownGreen: schemes.interpolateBrBG,
};

/** Okabe and Ito's colours for colour-blind readers, and then five of Paul Tol's. */
export const DISTINCT_COLORS: readonly number[] = [
  0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xf0e442, 0x332288, 0x882255,
  0x999933, 0x44aa99, 0x000000,
];
export const OTHER_COLOR = 0x8c8c8c;
export const MISSING_COLOR = 0xdddddd;

export function toHex(color: number): string {
  return `#${color.toString(16).padStart(6, '0')}`;
}

export function parseColor(what: string, given: unknown): number {
  const text = given === 'black' ? '#000' : given === 'white' ? '#fff' : given;
  if (typeof text !== 'string' || !/^#([\da-f]{3}){1,2}$/i.test(text)) {
    throw invalidArgument(what, "a colour such as '#0072b2', 'black' or 'white'", given);
  }
  return parseInt(text.length === 4 ? text.slice(1).replace(/./g, '$&$&') : text.slice(1), 16);
}

function fromCss(text: string): number {
  if (text.startsWith('#')) return parseInt(text.slice(1), 16);
  return text.match(/\d+/g)!.reduce((color, channel) => 256 * color + Number(channel), 0);
}

function blend(stops: readonly number[], share: number): number {
  const place = share * (stops.length - 1);
  const first = Math.min(Math.floor(place), stops.length - 2);
  return [16, 8, 0].reduce((color, shift) => {
    const [from, to] = [stops[first], stops[first + 1]].map((stop) => (stop >> shift) & 255);
    return 256 * color + Math.round(from + (to - from) * (place - first));
  }, 0);
}

/** `count` colours at even steps along the ramp. */
export function rampColors(verb: string, options: ColorOptions, count: number): number[] {
  const { ramp = 'viridis', reverse } = options;
  let colorAt: (share: number) => number;
  if (Array.isArray(ramp)) {
    if (ramp.length < 2) throw invalidArgument(`${verb}: ramp`, 'two colours or more', ramp);
    const stops = ramp.map((color) => parseColor(`${verb}: each colour of ramp`, color));
    colorAt = (share) => blend(stops, share);
  } else {
    const name = checkChoice(`${verb}: ramp`, ramp, Object.keys(RAMPS) as RampName[]);
    colorAt = (share) => fromCss(RAMPS[name](share));
  }
  const colors = Array.from({ length: count }, (_, i) =>
    colorAt(count > 1 ? i / (count - 1) : 0.5),
  );
  return reverse ? colors.reverse() : colors;
}
