// What is learnt from DuckDB's syntax tree of a query.
import { GeoframesError } from '../../engine/errors.js';
import type { Database } from './database.js';

/** A node of any kind, with the members that are read here. */
export interface Syntax {
  readonly type?: string;
  readonly class?: string;
  readonly alias?: string;
  readonly sample?: unknown;
  readonly cte_map?: { readonly map?: readonly { readonly key: string }[] };
  readonly cte_name?: string;
  readonly from_table?: Syntax;
  readonly where_clause?: Syntax;
  readonly table_name?: string;
  readonly column_name_alias?: unknown;
  readonly join_type?: string;
  readonly ref_type?: string;
  readonly using_columns?: unknown;
  readonly left?: Syntax;
  readonly right?: Syntax;
  readonly children?: readonly Syntax[];
  readonly child?: Syntax;
  readonly input?: Syntax;
  readonly lower?: Syntax;
  readonly upper?: Syntax;
  readonly column_names?: readonly string[];
  readonly function_name?: string;
  readonly arguments?: readonly { readonly expression: Syntax }[];
  readonly literal?: { readonly kind: string; readonly text?: string };
  readonly identifier?: string;
  readonly type_expr?: { readonly type_name?: string };
}

/** Every object in a tree of JSON. */
export function nodesIn<Node>(tree: unknown): Node[] {
  const nodes: unknown[] = [tree];
  for (const node of nodes) {
    for (const child of Object.values(node as object) as unknown[]) {
      if (typeof child === 'object' && child !== null) nodes.push(child);
    }
  }
  return nodes as Node[];
}

interface Parsed {
  readonly error_type?: string;
  readonly error_message?: string;
  readonly position?: string;
  readonly statements?: readonly unknown[];
}

/** The nodes of the query, which must be one SELECT. Nothing of it runs. */
export async function parseQuery(database: Database, query: string): Promise<Syntax[]> {
  const [[json]] = await database.rows(
    'select json_serialize_sql($1::varchar, skip_null := true, skip_empty := true)',
    new Map([['1', query]]),
  );
  const {
    error_type: kind,
    error_message,
    position,
    statements,
  } = JSON.parse(json as string) as Parsed;
  if (statements?.length === 1) return nodesIn(statements[0]);
  if (kind === undefined || kind === 'not implemented') {
    const message =
      'sql: the query must be one SELECT statement. A PIVOT must list its values with IN.';
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const line = query.slice(0, Number(position ?? 0)).split('\n').length;
  const place = position === undefined ? '' : `, on line ${line} of the query`;
  throw new GeoframesError('INVALID_EXPRESSION', `sql: ${error_message}${place}.`);
}

/** Whether the query names tables in text, where the tree does not show them. */
export const hidesTables = (nodes: readonly Syntax[]): boolean =>
  nodes.some((node) => /^query(_table)?$/i.test(node.function_name ?? ''));

export const usesOf = (nodes: readonly Syntax[], table: string): Syntax[] =>
  nodes.filter((node) => node.table_name?.toLowerCase() === table.toLowerCase());

/** The query without the semicolon that may end it, so that it can stand in brackets. */
export function withoutTerminator(query: string): string {
  const skipped =
    /\b[eE]'(?:[^'\\]|\\[^])*'|'[^']*'|"[^"]*"|--[^\n]*|\/\*[^]*?\*\/|(\$(?:[a-zA-Z_]\w*)?\$)[^]*?\1|;/g;
  return query.replace(skipped, (token) => (token === ';' ? ' ' : token));
}
