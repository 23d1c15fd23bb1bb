import { DefinitionError } from './description.js';

/** `KEYWORD[value, …, CHILD[…], …]`. */
export interface WktNode {
  readonly keyword: string;
  /** Texts, numbers and bare words, as written. */
  readonly values: string[];
  readonly children: WktNode[];
}

const MAX_DEPTH = 32;

/** The first node of the text. ESRI puts a vertical CRS after it, which is left unread. */
export function parseWktTree(text: string): WktNode {
  const token = /[\s,]*(?:"([^"]*(?:""[^"]*)*)"|([^\s,"[\]()]+)(\s*[[(])?|[\])])/y;
  const open: WktNode[] = [];
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [, quoted, word, bracket] = match as (string | undefined)[];
    const parent = open.at(-1);
    if (word !== undefined && bracket) {
      const node: WktNode = { keyword: word.toUpperCase(), values: [], children: [] };
      parent?.children.push(node);
      if (open.push(node) > MAX_DEPTH) {
        throw new DefinitionError(`it is nested over ${MAX_DEPTH} deep`);
      }
    } else if (!parent) break;
    else if (quoted !== undefined) parent.values.push(quoted.replaceAll('""', '"'));
    else if (word !== undefined) parent.values.push(word);
    else if (open.pop() && open.length === 0) return parent;
  }
  throw new DefinitionError('the WKT is cut short, or its brackets or quotes do not match');
}

export function childrenOf(node: WktNode | undefined, ...keywords: string[]): WktNode[] {
  return node?.children.filter((child) => keywords.includes(child.keyword)) ?? [];
}

export function childOf(node: WktNode | undefined, ...keywords: string[]): WktNode | undefined {
  return childrenOf(node, ...keywords).at(0);
}

export function requireChild(node: WktNode, ...keywords: string[]): WktNode {
  const child = childOf(node, ...keywords);
  if (!child) throw new DefinitionError(`${node.keyword} has no ${keywords[0]}`);
  return child;
}
