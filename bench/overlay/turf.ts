// Intersects each pair whose boxes meet, as found by an R-tree.
import { bbox, featureCollection, intersect } from '@turf/turf';
import Flatbush from 'flatbush';
import { VectorFrame } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';
import type { Answer } from './compare.js';
import type { Job } from './ours.js';

type Shape = Parameters<typeof intersect>[0]['features'][number];

async function load(path: string): Promise<Shape[]> {
  const rows = await VectorFrame.read(path).toRows();
  return rows.map(({ geometry }) => ({ type: 'Feature', properties: {}, geometry }) as Shape);
}

const [lefts, rights] = await Promise.all(readRequest<Job>().layers.map(load));
const boxOf = (shape: Shape): [number, number, number, number] => bbox(shape) as never;

await timed(
  () => {
    const index = new Flatbush(rights.length);
    for (const shape of rights) index.add(...boxOf(shape));
    index.finish();
    const pieces = lefts.flatMap((shape, left) =>
      index.search(...boxOf(shape)).map((right) => {
        return { left, right, piece: intersect(featureCollection([shape, rights[right]])) };
      }),
    );
    return Promise.resolve(pieces.filter(({ piece }) => piece));
  },
  async (pieces): Promise<Answer> => {
    const shapes = VectorFrame.fromRows(pieces.map(({ piece }) => ({ geometry: piece!.geometry })));
    const rows = await shapes.withColumn('area', 'area(geometry)').toRows();
    return {
      left: pieces.map(({ left }) => left),
      right: pieces.map(({ right }) => right),
      areas: rows.map(({ area }) => area!),
    };
  },
);
