// Where HDF5 keeps values of varying length.
import { paddedToEight, widthFor, type Cursor, type Hdf5File } from './file.js';
import { Tree2 } from './trees.js';

/** The bytes of one variable-length value, which `reference` points to in a global heap. */
export async function readGlobalObject(reference: Cursor): Promise<Cursor> {
  const { file } = reference;
  const isEmpty = reference.integer(4) === 0;
  const collection = reference.address();
  const wanted = reference.integer(4);
  if (isEmpty) return reference.part(0);
  const size = (await file.record('GCOL', collection)).skip(4).length();
  const heap = (await file.at(collection, size)).skip(8 + file.addressing.lengthBytes);
  for (let index = heap.integer(2); index !== 0; index = heap.integer(2)) {
    const length = heap.skip(6).length();
    if (index === wanted) return heap.part(length);
    heap.skip(paddedToEight(length));
  }
  throw file.damaged(`a value is missing from the heap at byte ${collection}`);
}

const IdKind = { Managed: 0, Huge: 1 } as const;

/** Opens a fractal heap. The function gives the object that an ID names. */
export async function openFractalHeap(
  file: Hdf5File,
  address: number,
): Promise<(id: Cursor) => Promise<Cursor>> {
  const { addressBytes, lengthBytes } = file.addressing;
  const head = (await file.record('FRHP', address)).skip(6);
  const largestManaged = head.integer(4);
  const hugeTree = head.skip(lengthBytes).address();
  const width = head.skip(9 * lengthBytes + addressBytes).integer(2);
  const [firstBlock, largestDirect] = head.integers(2, lengthBytes);
  const offsetBytes = Math.ceil(head.integer(2) / 8);
  const root = head.skip(2).address();
  const rootIsDirect = head.integer(2) === 0;
  if (width * firstBlock === 0) throw file.damaged(`the heap at byte ${address} makes no sense`);
  const sizeBytes = Math.min(Math.ceil(Math.log2(largestDirect) / 8), widthFor(largestManaged));

  // An indirect block is a table of blocks, whose size doubles from its third row on.
  async function locate(block: number, offset: number): Promise<number> {
    const row =
      offset < width * firstBlock ? 0 : Math.floor(Math.log2(offset / (width * firstBlock))) + 1;
    const size = firstBlock * 2 ** Math.max(0, row - 1);
    const inRow = row === 0 ? offset : offset - width * size;
    const entry = row * width + Math.floor(inRow / size);
    const table = 5 + addressBytes + offsetBytes;
    const entries = await file.record('FHIB', block, table + (entry + 1) * addressBytes);
    const child = entries.skip(entries.left - addressBytes).address();
    if (size <= largestDirect) return child + (inRow % size);
    if (row === 0) throw file.damaged(`the heap at byte ${address} makes no sense`);
    return locate(child, inRow % size);
  }

  async function readHuge(id: Cursor): Promise<Cursor> {
    let place: Cursor | undefined = id;
    if (id.left < addressBytes + lengthBytes) {
      const key = id.integer(Math.min(id.left, lengthBytes));
      const tree = await Tree2.open(file, hugeTree);
      place = await tree.find((record) => record.skip(addressBytes + lengthBytes).length() - key);
    }
    if (!place) throw file.damaged(`a value is missing from the heap at byte ${address}`);
    return file.at(place.address(), place.length());
  }

  return async (id) => {
    const flags = id.integer(1);
    const kind = (flags >> 4) & 3;
    if (kind === IdKind.Huge) return readHuge(id);
    if (kind !== IdKind.Managed) return id.part((flags & 15) + 1);
    const offset = id.integer(offsetBytes);
    const start = rootIsDirect ? root + offset : await locate(root, offset);
    return file.at(start, id.integer(sizeBytes));
  };
}
