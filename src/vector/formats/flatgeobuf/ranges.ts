// Which bytes hold which features: from the index, or else from the sizes before the features.
import type { ByteSource, FileRef } from '../../../engine/byte-source.js';
import { corruptFile } from '../../../engine/file-errors.js';
import { CHUNK_ROWS } from '../../../table/table.js';
import { boundsMeet, type Bounds } from '../../geometry/bounds.js';
import { asBuffer } from '../byte-cursor.js';
import { PIECE_BYTES } from '../layer.js';
import { levelStarts, NODE_BYTES } from './layout.js';

/** Whole features that follow each other. */
export interface Run {
  readonly offset: number;
  readonly length: number;
  readonly firstRow: number;
}

type Span = [first: number, end: number];

const linkAt = (nodes: Buffer, node: number): number =>
  Number(nodes.readBigUInt64LE(node * NODE_BYTES + 32));

function boxAt(nodes: Buffer, node: number): Bounds {
  const side = (i: number): number => nodes.readDoubleLE(node * NODE_BYTES + 8 * i);
  return [side(0), side(1), side(2), side(3)];
}

/** Gives each task about `PIECE_BYTES`. */
function intoPieces(runs: readonly Run[]): Run[][] {
  const pieces: Run[][] = [];
  let bytes = Infinity;
  for (const run of runs) {
    if (bytes >= PIECE_BYTES) [bytes, pieces[pieces.length]] = [0, []];
    pieces.at(-1)!.push(run);
    bytes += run.length;
  }
  return pieces;
}

export class FeatureRanges {
  readonly hasIndex: boolean;
  private readonly levels: readonly number[];
  private readonly start: number;

  constructor(
    private readonly file: FileRef,
    private readonly header: Readonly<Record<'end' | 'featureCount' | 'nodeSize', number>>,
  ) {
    const { end, featureCount, nodeSize } = header;
    this.hasIndex = nodeSize > 0 && featureCount > 0;
    if (this.hasIndex && nodeSize < 2) throw this.badIndex();
    this.levels = this.hasIndex ? levelStarts(featureCount, nodeSize) : [0];
    this.start = end + NODE_BYTES * this.levels.at(-1)!;
    if (this.start + 8 * featureCount > file.size) throw this.tooShort();
  }

  whole(): Run[][] {
    return this.between([[0, 0]]);
  }

  async cut(source: ByteSource): Promise<Run[][]> {
    if (!this.hasIndex) return this.between(await this.scan(source));
    const { featureCount } = this.header;
    const rowBytes = (this.file.size - this.start) / featureCount;
    const step = Math.min(CHUNK_ROWS, Math.ceil((2 * PIECE_BYTES) / rowBytes));
    const rows = Array.from({ length: Math.ceil(featureCount / step) }, (_, i) => i * step);
    const leaves = [...rows, featureCount - 1].map((row) => this.levels.at(-2)! + row);
    const nodes = await this.readNodes(
      source,
      leaves.map((leaf) => [leaf, leaf + 1]),
    );
    const offsets = nodes.map((node) => linkAt(node, 0));
    if (this.start + offsets.at(-1)! >= this.file.size) throw this.tooShort();
    const ascends = offsets.every((offset, i) =>
      i === 0 ? offset === 0 : offset >= offsets[i - 1],
    );
    return this.between(
      ascends ? rows.map((row, i) => [offsets[i], row]) : await this.scan(source),
    );
  }

  /** The features whose boxes meet this one. */
  async near(source: ByteSource, box: Bounds): Promise<Run[][]> {
    const { levels } = this;
    const { nodeSize } = this.header;
    const leafLevel = levels.length - 2;
    const runs: { -readonly [K in keyof Run]: Run[K] }[] = [];
    let spans: Span[] = [[0, 1]];
    for (let level = 0; level <= leafLevel; level++) {
      // One node more, since a feature ends where the next begins.
      const reach = spans.map(([first, end]): Span => [
        first,
        Math.min(end + 1, levels[level + 1]),
      ]);
      const blocks = await this.readNodes(source, reach);
      const below: Span[] = [];
      for (const [i, [first, end]] of spans.entries()) {
        for (let node = first; node < end; node++) {
          if (!boundsMeet(boxAt(blocks[i], node - first), box)) continue;
          if (level < leafLevel) {
            const child = levels[level + 1] + (node - levels[level]) * nodeSize;
            const stop = Math.min(child + nodeSize, levels[level + 2]);
            if (below.at(-1)?.[1] === child) below.at(-1)![1] = stop;
            else below.push([child, stop]);
            continue;
          }
          const offset = this.start + linkAt(blocks[i], node - first);
          const isLast = node + 1 === levels[level + 1];
          const stop = isLast ? this.file.size : this.start + linkAt(blocks[i], node + 1 - first);
          const last = runs.at(-1);
          const reached = last ? last.offset + last.length : 0;
          if (stop <= offset || offset < reached) return this.cut(source);
          if (last && reached === offset && last.length < PIECE_BYTES) last.length += stop - offset;
          else runs.push({ offset, length: stop - offset, firstRow: node - levels[level] });
        }
      }
      spans = below;
    }
    return intoPieces(runs);
  }

  private async readNodes(source: ByteSource, spans: readonly Span[]): Promise<Buffer[]> {
    const ranges = spans.map(([first, end]) => ({
      offset: this.header.end + NODE_BYTES * first,
      length: NODE_BYTES * (end - first),
    }));
    source.prefetch?.(ranges);
    const blocks: Buffer[] = [];
    for (const { offset, length } of ranges)
      blocks.push(asBuffer(await source.read(offset, length)));
    return blocks;
  }

  /** Hops from size to size. */
  private async scan(source: ByteSource): Promise<[offset: number, row: number][]> {
    const { size } = this.file;
    const cuts: [number, number][] = [];
    let [at, row] = [this.start, 0];
    while (at + 4 <= size) {
      cuts.push([at - this.start, row]);
      const from = at;
      const block = asBuffer(await source.read(from, Math.min(PIECE_BYTES, size - from)));
      for (; at + 4 <= from + block.length; row++) {
        const length = block.readUInt32LE(at - from);
        if (length < 8) throw corruptFile(this.file.location, `feature ${row + 1} has no content`);
        at += 4 + length;
      }
    }
    if (at !== size || row < this.header.featureCount) throw this.tooShort();
    return cuts;
  }

  private between(cuts: readonly (readonly [offset: number, row: number])[]): Run[][] {
    return cuts.map(([offset, firstRow], i) => {
      const end = cuts[i + 1]?.[0] ?? this.file.size - this.start;
      return [{ offset: this.start + offset, length: end - offset, firstRow }];
    });
  }

  private badIndex(): Error {
    return corruptFile(this.file.location, 'the nodes of its index hold one feature each');
  }

  private tooShort(): Error {
    const cause = 'its features claim more bytes than it has. It may be truncated';
    return corruptFile(this.file.location, cause);
  }
}
