// withBand, mask, reclassify and cast: each adds to the formulas of a scene's bands.
import { GeoframesError, listNames, type Warn } from '../../../engine/errors.js';
import type { ClassTable } from '../../../raster/algebra/classes.js';
import { Formula } from '../../../raster/algebra/program.js';
import { cellsOfClasses, cellsOfTerm } from '../../../raster/algebra/result-cells.js';
import { addTerm, checkPixelTerm, sceneTermsOf } from '../../../raster/algebra/terms.js';
import { cellsOf } from '../../../raster/node-kinds.js';
import type { Cells } from '../../../raster/node.js';
import { bandsOf, EXTENT, type SceneSet } from '../../../raster/scene-set.js';
import { mapBands, type Band, type Scene } from '../../../raster/scene.js';
import type { NumericColumn } from '../../../table/column.js';
import type { Term } from '../../../table/expression/tree.js';
import { findField, withField, type Schema } from '../../../table/schema.js';
import { bindExpression, evaluate, type Expression } from '../../expressions.js';
import type { ExpressionText } from '../table/filter.js';
import { sceneOperator } from './scene-operator.js';

export interface PixelExpression {
  readonly expression: Expression;
  readonly bands: readonly string[];
}

async function bindPixels(
  verb: string,
  { text, params }: ExpressionText,
  schema: Schema,
): Promise<PixelExpression> {
  const bands = bandsOf(schema);
  const ofPixels = schema
    .filter(({ name }) => name !== EXTENT)
    .map((field) => (field.type === 'tile' ? { ...field, type: 'number' as const } : field));
  const expression = await bindExpression(text, params, ofPixels, verb);
  checkPixelTerm(expression, bands, verb);
  return { expression, bands };
}

/** Adds an expression to a formula, for the scene at `index`. */
type AddTo = (formula: Formula, index: number) => number;

/** What does not depend on a band is worked out here, once for each scene. */
async function adderOf(
  { expression, bands }: PixelExpression,
  { scenes, catalog }: SceneSet,
  warn: Warn,
): Promise<AddTo> {
  const fixed = new Map<Term, Float64Array>();
  for (const root of sceneTermsOf(expression.root, bands)) {
    const column = await evaluate({ ...expression, root }, catalog, warn);
    fixed.set(root, (column as NumericColumn).values);
  }
  return (formula, index) =>
    addTerm(formula, expression.root, scenes[index].bands, (term) => fixed.get(term)?.[index]);
}

function withBands(
  { scenes, catalog }: SceneSet,
  bandsFor: (scene: Scene, index: number) => Iterable<readonly [string, Band]>,
): SceneSet {
  return {
    scenes: scenes.map((s, i) => ({ ...s, bands: new Map([...s.bands, ...bandsFor(s, i)]) })),
    catalog,
  };
}

function withBandField(verb: string, schema: Schema, name: string): Schema {
  const type = findField(schema, name)?.type;
  if (type === undefined || type === 'tile') return withField(schema, { name, type: 'tile' });
  const message = `${verb}: '${name}' is a column that is not a band. Choose another name.`;
  throw new GeoframesError('NAME_CLASH', message);
}

export function requireBand(verb: string, schema: Schema, name: string): void {
  if (findField(schema, name)?.type === 'tile') return;
  const message = `${verb}: there is no band '${name}'. The bands are ${listNames(bandsOf(schema))}.`;
  throw new GeoframesError('UNKNOWN_COLUMN', message);
}

const without = (names: Iterable<string>, name: string): string[] =>
  [...names].filter((other) => other !== name);

export const withBandOperator = sceneOperator<
  ExpressionText & { name: string },
  PixelExpression & { name: string }
>({
  keeps: 'tiles',

  bind: async ({ name, ...text }, [{ schema }]) => ({
    args: { name, ...(await bindPixels('withBand', text, schema)) },
    schema: withBandField('withBand', schema, name),
  }),

  describe: ({ args }) => `withBand ${args.name} = ${args.expression.text}`,

  needs: ({ args: { name, expression } }, wanted) => [
    wanted.has(name) ? [...without(wanted, name), ...expression.columns] : wanted,
  ],

  async apply(set, { args, schema }, { job }) {
    if (!findField(schema, args.name)) return set;
    const addTo = await adderOf(args, set, job.warn);
    const { root, columns } = args.expression;
    return withBands(set, ({ bands }, index) => {
      if (root.kind === 'column' && bands.has(root.field.name)) {
        return [[args.name, bands.get(root.field.name)!]];
      }
      const inputs = columns.flatMap((name) => bands.get(name) ?? []);
      const cells = cellsOfTerm(
        root,
        inputs.map(({ node }) => cellsOf(node)),
      );
      const formula = new Formula();
      return [[args.name, formula.finish(addTo(formula, index), cells)]];
    });
  },
});

export const maskOperator = sceneOperator<ExpressionText, PixelExpression>({
  keeps: 'tiles',

  async bind(text, [{ schema }]) {
    const args = await bindPixels('mask', text, schema);
    return { args, schema };
  },

  describe: ({ args }) => `mask ${args.expression.text}`,

  needs: ({ args }, wanted) => [[...wanted, ...args.expression.columns]],

  async apply(set, { args }, { job }) {
    const addTo = await adderOf(args, set, job.warn);
    // The stored values are masked, so a band keeps its type and its scale.
    return withBands(set, (scene, index) =>
      mapBands(scene, (band) => {
        const formula = new Formula();
        const choice = [addTo(formula, index), formula.constant(NaN), formula.stored(band.node)];
        const { node } = formula.finish(formula.call('?', choice), cellsOf(band.node));
        return { ...band, node };
      }),
    );
  },
});

export interface ReclassifyArgs {
  readonly band: string;
  readonly name: string;
  readonly table: ClassTable;
}

export const reclassifyOperator = sceneOperator<ReclassifyArgs>({
  keeps: 'tiles',

  bind(args, [{ schema }]) {
    requireBand('reclassify', schema, args.band);
    return { args, schema: withBandField('reclassify', schema, args.name) };
  },

  describe: ({ args }) => `reclassify ${args.band} as ${args.name}`,

  needs: ({ args: { band, name } }, wanted) => [
    wanted.has(name) ? [...without(wanted, name), band] : wanted,
  ],

  apply(set, { args: { band, name, table }, schema }) {
    if (!findField(schema, name)) return set;
    return withBands(set, ({ bands }) => {
      const input = bands.get(band)!;
      const formula = new Formula();
      const result = formula.classes(formula.band(input), table);
      return [[name, formula.finish(result, cellsOfClasses(table, input))]];
    });
  },
});

export const castOperator = sceneOperator<Cells>({
  keeps: 'tiles',

  bind: (args, [{ schema }]) => ({ args, schema }),

  describe: ({ args }) => `cast to ${args.cellType}`,

  apply: (set, { args }) =>
    withBands(set, (scene) =>
      mapBands(scene, (band) => {
        const formula = new Formula();
        const cast = formula.call(args.cellType, [formula.band(band)]);
        if (Number.isNaN(args.nodata)) return formula.finish(cast, args);
        const isNodata = formula.call('==', [cast, formula.constant(args.nodata)]);
        return formula.finish(formula.call('?', [isNodata, formula.constant(NaN), cast]), args);
      }),
    ),
});
