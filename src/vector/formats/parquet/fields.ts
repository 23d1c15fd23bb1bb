import type { SchemaTree } from 'hyparquet';
import type { SourceField } from '../piece.js';

export function fieldOf({ element, children }: SchemaTree): SourceField {
  const { name, type: physical } = element;
  const logical = `${element.logical_type?.type} ${element.converted_type}`;
  const field = (type: SourceField['type']): SourceField => ({ name, key: name, type });
  if (children.length > 0 || element.repetition_type === 'REPEATED') return field('object');
  if (physical === 'BOOLEAN') return field('boolean');
  if (physical === 'INT96' || /DATE|TIMESTAMP/.test(logical)) return field('date');
  if (/STRING|UTF8|ENUM|UUID/.test(logical)) return field('string');
  if (/DECIMAL|FLOAT16/.test(logical)) {
    return { ...field('number'), integer: logical.includes('DECIMAL') && !element.scale };
  }
  if (physical === 'INT32' || physical === 'INT64') return { ...field('number'), integer: true };
  return field(physical === 'FLOAT' || physical === 'DOUBLE' ? 'number' : 'object');
}
