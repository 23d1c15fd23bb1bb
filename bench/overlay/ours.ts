import { createHash } from 'node:crypto';
import { configure, VectorFrame, type OverlayHow } from 'geoframes';
import { readRequest, timed } from '../harness/program.js';
import type { Answer } from './compare.js';

export interface Job {
  /** Two to overlay, or one to polygonize. */
  readonly layers: readonly string[];
  readonly how?: OverlayHow;
  readonly threads?: number;
  readonly digest?: boolean;
}

const { layers, how, threads, digest } = readRequest<Job>();
configure({ threads });
const loaded: VectorFrame[] = [];
for (const path of layers) loaded.push(await VectorFrame.read(path).cache());

async function digestOf(result: VectorFrame): Promise<string> {
  const hash = createHash('sha256');
  for await (const rows of result.batches({ size: 1000 })) {
    for (const { geometry, ...ids } of rows) {
      const { coordinates } = geometry as { coordinates: number[][][][] };
      hash.update(JSON.stringify(ids)).update(new Float64Array(coordinates.flat(3)));
    }
  }
  return hash.digest('hex');
}

async function summarize(result: VectorFrame): Promise<Answer> {
  const rows = await result.withColumn('area', 'area(geometry)').drop('geometry').toRows();
  const column = (name: string): number[] => rows.map((row) => row[name] as number);
  const ids = how && { left: column('id'), right: column('id_2') };
  return { ...ids, areas: column('area'), digest: digest ? await digestOf(result) : undefined };
}

const [left, right] = loaded;
await timed(
  (): Promise<VectorFrame> => (how ? left.overlay(right, { how }) : left.polygonize()).cache(),
  summarize,
);
