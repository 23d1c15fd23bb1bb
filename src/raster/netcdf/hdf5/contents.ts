// Walks an HDF5 file's groups, and lists its datasets as variables.
import { GeoframesError } from '../../../engine/errors.js';
import type { HeaderReader } from '../header-reader.js';
import { cellCountOf, TEXT_TYPE, type Contents, type Variable } from '../variable.js';
import { openHdf5, type Hdf5File } from './file.js';
import { Message, readLinks, readMessages, type Messages } from './objects.js';
import { parseStorage, unwrittenValue } from './storage.js';
import { isNumberType, parseDataspace, parseDatatype, readAttributes, readText } from './values.js';

const MOST_OBJECTS = 100_000;
const EOS_METADATA = /^HDFEOS INFORMATION\/StructMetadata\.\d+$/;
/** How NetCDF 4 marks a dimension that has no coordinates. */
const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable';
/** What NetCDF 4 puts before the name of a variable that is named like a dimension. */
const RENAMED = '_nc4_non_coord_';

interface Dataset {
  readonly variable: Omit<Variable, 'dimensions'>;
  readonly scales: readonly (number | undefined)[];
  readonly text?: string;
}

async function readDataset(file: Hdf5File, name: string, messages: Messages): Promise<Dataset> {
  const { attributes, scales } = await readAttributes(messages);
  const typeBody = messages.get(Message.Datatype)?.[0];
  const spaceBody = messages.get(Message.Dataspace)?.[0];
  const opaque = {
    name,
    attributes,
    shape: [],
    type: TEXT_TYPE,
    storage: { kind: 'unsupported', what: 'a type that is not a plain number' },
    unwritten: 0,
  } as const;
  if (!typeBody || !spaceBody) return { variable: opaque, scales };
  const type = parseDatatype(typeBody);
  const space = parseDataspace(spaceBody);
  const storage = parseStorage(messages, space, type.bytes);
  if (isNumberType(type)) {
    const unwritten = unwrittenValue(messages, type);
    return { variable: { name, attributes, shape: space.shape, type, storage, unwritten }, scales };
  }
  if (!EOS_METADATA.test(name) || storage.kind !== 'strided') return { variable: opaque, scales };
  const count = cellCountOf(space.shape);
  const data = await file.at(storage.offset - file.addressing.base, count * type.bytes);
  return { variable: opaque, scales, text: await readText(data, type, count) };
}

export async function readHdf5(header: HeaderReader, superblock: number): Promise<Contents> {
  const { file, root } = await openHdf5(header, superblock);
  const paths = new Map([[root, '']]);
  const datasets: Dataset[] = [];
  let isNetcdf = false;
  for (const [address, path] of paths) {
    const messages = await readMessages(file, address);
    if (messages.has(Message.Layout)) datasets.push(await readDataset(file, path, messages));
    else if (address === root)
      isNetcdf = (await readAttributes(messages)).attributes.has('_NCProperties');
    for (const [link, member] of await readLinks(messages)) {
      const name = link.replace(RENAMED, '');
      if (!paths.has(member)) paths.set(member, path === '' ? name : `${path}/${name}`);
    }
    if (paths.size > MOST_OBJECTS) {
      const message = `${header.source.ref.location} holds over ${MOST_OBJECTS} objects.`;
      throw new GeoframesError('LIMIT_EXCEEDED', message);
    }
  }

  const variables = new Map<string, Variable>();
  for (const { variable, scales } of datasets) {
    const { name, shape, attributes } = variable;
    isNetcdf ||= attributes.has('_Netcdf4Dimid');
    if (String(attributes.get('NAME')).startsWith(BARE_DIMENSION)) continue;
    const isScale = attributes.get('CLASS') === 'DIMENSION_SCALE' && shape.length === 1;
    const dimensions = shape.map((_, axis) =>
      isScale ? name : (paths.get(scales[axis] ?? root) ?? ''),
    );
    variables.set(name, { ...variable, dimensions });
  }
  const eosMetadata = datasets.map(({ text }) => text ?? '').join('') || undefined;
  return { variables, isNetcdf, eosMetadata };
}
