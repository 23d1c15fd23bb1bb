/*! This chunk bundles the expression parser of math.js (https://github.com/josdejong/mathjs).
 * Copyright (C) 2013-2026 Jos de Jong <wjosdejong@gmail.com>. Licensed under the Apache License,
 * Version 2.0 (https://www.apache.org/licenses/LICENSE-2.0), and distributed on an "AS IS" BASIS,
 * WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied. */
import * as mathjs from 'mathjs/number';

/** A node as the parser made it: the name of its class, and what the constructor was given. */
export type MathNode = { readonly isSymbolNode: boolean } & (
  | { readonly type: 'Symbol'; readonly parts: [name: string] }
  | { readonly type: 'Parenthesis'; readonly parts: [content: MathNode] }
  | { readonly type: 'Array'; readonly parts: [items: MathNode[]] }
  | { readonly type: 'Function'; readonly parts: [name: MathNode, args: MathNode[]] }
  | { readonly type: 'Operator'; readonly parts: [sign: string, name: string, args: MathNode[]] }
  | { readonly type: 'Relational'; readonly parts: [names: string[], args: MathNode[]] }
  | { readonly type: 'Conditional'; readonly parts: [MathNode, MathNode, MathNode] }
  | { readonly type: 'Range' | 'Constant'; readonly parts: unknown[] }
);

const NODE_TYPES = `Accessor Array Assignment Block Conditional Constant FunctionAssignment Function
  Index Object Operator Parenthesis Range Relational Symbol`.split(/\s+/);

// mathjs injects every dependency. Its own node classes would bring in its evaluator, its matrices
// and its type dispatch, which take far longer to load than a small query takes to run.
function nodeClass(type: string): unknown {
  return class {
    readonly type = type;
    readonly parts: unknown[];
    readonly isSymbolNode = type === 'Symbol';

    constructor(...parts: unknown[]) {
      this.parts = parts;
    }

    get isNode(): boolean {
      return true;
    }
  };
}

type Parse = (text: string) => MathNode;

/** Throws a `SyntaxError` whose `char` is the position, from 1. */
export const parseWithMathjs: Parse = (
  mathjs as unknown as { createParse: (dependencies: object) => Parse }
).createParse({
  typed: Object.assign((_: string, signatures: { string: Parse }) => signatures.string, {
    addConversion: () => undefined,
  }),
  numeric: Number,
  config: { number: 'number' },
  ...Object.fromEntries(NODE_TYPES.map((type) => [`${type}Node`, nodeClass(type)])),
});
