// Which dimension of a variable is x, y and time, and what their coordinates are.
import { GeoframesError } from '../../engine/errors.js';
import { readBox } from './array-reader.js';
import { isTimeUnits } from './cf-time.js';
import type { HeaderReader } from './header-reader.js';
import {
  cellCountOf,
  numbersAttribute,
  textAttribute,
  type Contents,
  type Variable,
} from './variable.js';

export type AxisRole = 'x' | 'y' | 'time';

const LONGEST_AXIS = 2 ** 24;

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

const describe = (variable: Variable): string =>
  [
    baseName(variable.name),
    ...['standard_name', 'units'].map((name) => textAttribute(variable, name)),
  ].join('\n');

export const isLongitude = (axis: Variable): boolean =>
  /^(lon|longitude|degrees?_?e(ast)?)$/im.test(describe(axis));
export const isLatitude = (axis: Variable): boolean =>
  /^(lat|latitude|degrees?_?n(orth)?)$/im.test(describe(axis));

export function roleOf(axis: Variable): AxisRole | undefined {
  if (isTimeUnits(textAttribute(axis, 'units'))) return 'time';
  const text = `${describe(axis)}\n${textAttribute(axis, 'axis')}`;
  if (isLongitude(axis) || /^(x|easting|projection_x_\w+)$/im.test(text)) return 'x';
  return isLatitude(axis) || /^(y|northing|projection_y_\w+)$/im.test(text) ? 'y' : undefined;
}

/** The variable that another names: in its own group, or in one above. */
export function findNamed(
  { variables }: Contents,
  from: Variable,
  name: string,
): Variable | undefined {
  if (name.startsWith('/')) return variables.get(name.slice(1));
  for (const groups = from.name.split('/'); groups.pop() !== undefined;) {
    const found = variables.get([...groups, name].join('/'));
    if (found) return found;
  }
  return undefined;
}

/** The variables that `coordinates` lists. */
export function auxiliaryCoordinates(contents: Contents, variable: Variable): Variable[] {
  const names = (textAttribute(variable, 'coordinates') ?? '').split(/\s+/);
  return names.flatMap((name) => findNamed(contents, variable, name) ?? []);
}

/** The coordinate variable of each dimension, where it has one. */
export function axesOf(contents: Contents, variable: Variable): (Variable | undefined)[] {
  const { variables } = contents;
  const lists = [...variables.values()].filter(({ shape }) => shape.length === 1);
  const taken = new Set<Variable>();
  const axisOf = (dimension: string, length: number): Variable | undefined => {
    const fitting = lists.filter((list) => list.shape[0] === length && !taken.has(list));
    const named = fitting.find((list) => list.name === dimension);
    if (named) return named;
    // Plain HDF5 ties nothing to a dimension, so lists with telling names are matched by length.
    const telling = fitting.filter(
      (list) =>
        list.dimensions[0] === dimension &&
        roleOf(list) !== undefined &&
        findNamed(contents, variable, baseName(list.name)) === list,
    );
    const order: readonly unknown[] = ['x', 'y', 'time'];
    const [found] = telling.sort((a, b) => order.indexOf(roleOf(a)) - order.indexOf(roleOf(b)));
    taken.add(found);
    return found;
  };
  const { dimensions, shape } = variable;
  return [...shape.keys()]
    .reverse()
    .map((axis) => axisOf(dimensions[axis], shape[axis]))
    .reverse();
}

/** The shortest decimal that rounds to this float32, which is what its writer meant. */
export function meantBy(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

export async function readCoordinates(file: HeaderReader, axis: Variable): Promise<Float64Array> {
  const { shape, name } = axis;
  if (cellCountOf(shape) > LONGEST_AXIS) {
    const message = `${file.source.ref.location}: '${name}' claims over ${LONGEST_AXIS} values.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
  const stored = await readBox(file, axis, { start: shape.map(() => 0), shape });
  const [scale = 1] = numbersAttribute(axis, 'scale_factor');
  const [offset = 0] = numbersAttribute(axis, 'add_offset');
  const [fill] = numbersAttribute(axis, '_FillValue');
  return Float64Array.from(stored, (value) => (value === fill ? NaN : value * scale + offset));
}
