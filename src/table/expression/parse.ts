import { invalidArgument } from '../../engine/arguments.js';
import { parseWithMathjs, type MathNode } from './mathjs-parser.js';
import { isSign, tokenize, type Token } from './tokens.js';
import { DEEPEST_TREE, type Fault, type Params, type Scalar, type Syntax } from './tree.js';

const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];
const BITWISE = ['&', '|', '^|'];
const TOO_DEEP = `operations may nest at most ${DEEPEST_TREE} deep. For many choices, use isIn`;

/** Parses the text, with the values of params in place of their names. */
export function parseExpression(text: string, params: Params | undefined, fault: Fault): Syntax {
  const isRecord = typeof params === 'object' && params !== null && !Array.isArray(params);
  if (params !== undefined && !isRecord) throw invalidArgument('params', 'an object', params);
  const tokens = tokenize(text, fault);
  const shape = parseShape(tokens, text.length, fault);
  return new TreeReader(tokens, { pi: Math.PI, ...params }, fault).read(shape, 0);
}

/** mathjs sees each token in a slot of this width, so that its positions lead back to tokens. */
const SLOT = 4;

function parseShape(tokens: readonly Token[], end: number, fault: Fault): MathNode {
  const slots = tokens.map((token) => (token.kind === 'sign' ? token.sign : 'x').padEnd(SLOT));
  try {
    return parseWithMathjs(slots.join(''));
  } catch (thrown) {
    if (thrown instanceof RangeError) throw fault(0, TOO_DEEP, 'LIMIT_EXCEEDED');
    const { message, char } = thrown as SyntaxError & { char: number };
    const at = tokens[Math.floor((char - 1) / SLOT)]?.at ?? end;
    if (message.startsWith('Parenthesis')) throw fault(at, "')' is missing");
    if (message.startsWith('End of matrix')) throw fault(at, "']' is missing");
    if (message.startsWith('False part')) {
      throw fault(at, "the ':' of a ? b : c is missing. Bracket a choice within a choice");
    }
    const isEarly = /^(Unexpected end|Value)/.test(message);
    throw fault(at, isEarly ? 'a value is missing' : 'this sign is out of place');
  }
}

function isComparison(node: MathNode): boolean {
  return (
    node.type === 'Relational' || (node.type === 'Operator' && COMPARISONS.includes(node.parts[0]))
  );
}

function isScalar(value: unknown): value is Scalar {
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  return value === null || ['number', 'string', 'boolean', 'bigint'].includes(typeof value);
}

/** Walks mathjs's tree in the order of the text, taking each node's tokens as it goes. */
class TreeReader {
  private next = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly params: Params,
    private readonly fault: Fault,
  ) {}

  read(node: MathNode, depth: number): Syntax {
    const { at } = this.tokens[this.next];
    if (depth > DEEPEST_TREE) throw this.fault(at, TOO_DEEP, 'LIMIT_EXCEEDED');
    switch (node.type) {
      case 'Symbol':
        return this.leaf(this.take());
      case 'Parenthesis':
        return this.bracketed(node.parts, depth)[0];
      case 'Array':
        return { kind: 'list', at, values: this.bracketed(node.parts[0], depth).map(this.item) };
      case 'Function': {
        const { name } = this.take() as Token & { kind: 'name' };
        return { kind: 'call', at, name, args: this.bracketed(node.parts[1], depth) };
      }
      case 'Conditional': {
        const { args, signs } = this.separated(node.parts, depth);
        return { kind: 'call', at: signs[0].at, name: '?', args };
      }
      case 'Operator':
        if (node.parts[2].length === 1) return this.prefixed(node.parts[2][0], depth);
        return this.infixed(node.parts[2], depth);
      case 'Relational':
        return this.infixed(node.parts[1], depth);
      default: {
        const colon = this.tokens.slice(this.next).find((token) => isSign(token, ':'));
        const cause = "':' needs a '?' before it. Put backticks round a name that holds one";
        throw this.fault(colon?.at ?? at, cause);
      }
    }
  }

  private take(): Token {
    return this.tokens[this.next++];
  }

  private takeSign(): Token & { kind: 'sign' } {
    return this.take() as Token & { kind: 'sign' };
  }

  private leaf(token: Token): Syntax {
    const { at } = token;
    if (token.kind === 'sign') throw this.fault(at, 'a value is missing');
    if (token.kind === 'value') return token;
    const { name, quoted } = token;
    if (quoted || !Object.hasOwn(this.params, name)) return { kind: 'name', at, name };
    const value: unknown = this.params[name];
    if (isScalar(value)) return { kind: 'value', at, param: name, value };
    if (Array.isArray(value) && Array.from(value).every(isScalar)) {
      return { kind: 'list', at, param: name, values: value as Scalar[] };
    }
    const expected = 'a number, a string, a boolean, a valid Date, null or an array of those';
    throw invalidArgument(`The param '${name}'`, expected, value);
  }

  private readonly item = (node: Syntax): Scalar => {
    if (node.kind === 'value') return node.value;
    throw this.fault(node.at, 'a list may hold only fixed values. Put quotes round text');
  };

  private separated(
    nodes: readonly MathNode[],
    depth: number,
  ): { args: Syntax[]; signs: (Token & { kind: 'sign' })[] } {
    const args: Syntax[] = [];
    const signs: (Token & { kind: 'sign' })[] = [];
    for (const node of nodes) {
      if (args.length > 0) signs.push(this.takeSign());
      args.push(this.read(node, depth + 1));
    }
    return { args, signs };
  }

  private bracketed(nodes: readonly MathNode[], depth: number): Syntax[] {
    this.take();
    const { args } = this.separated(nodes, depth);
    this.take();
    return args;
  }

  private prefixed(node: MathNode, depth: number): Syntax {
    const { at, sign } = this.takeSign();
    const operand = this.read(node, depth + 1);
    if (sign === '-' && operand.kind === 'value') {
      const { value } = operand;
      if (typeof value === 'number' || typeof value === 'bigint') {
        return { ...operand, value: -value };
      }
    }
    return { kind: 'call', at, name: sign, args: [operand] };
  }

  /** One operator, or a chain of comparisons: `a < b < c` is `a < b and b < c`. */
  private infixed(nodes: readonly MathNode[], depth: number): Syntax {
    // Each link of a chain nests the tree one deeper.
    const { args, signs } = this.separated(nodes, depth + nodes.length - 2);
    const [{ at, sign }] = signs;
    if (BITWISE.includes(sign) && nodes.some(isComparison)) {
      const mend = `Write (a ${sign} b) == c for bits, or join conditions with 'and' and 'or'`;
      throw this.fault(at, `'${sign}' beside a comparison needs brackets. ${mend}`);
    }
    if (COMPARISONS.includes(sign)) {
      if (nodes[0].type === 'Operator' && nodes[0].parts[0] === 'not') {
        const cause = `'not' binds more tightly than '${sign}'. Write not (a ${sign} b)`;
        throw this.fault(args[0].at, cause);
      }
      const nothing = args.find(
        (arg) => arg.kind === 'value' && !arg.param && isNothing(arg.value),
      );
      if (nothing) throw this.fault(nothing.at, 'nothing equals a missing value: use isNull(x)');
    }
    return signs
      .map(({ at, sign }, i): Syntax => ({
        kind: 'call',
        at,
        name: sign,
        args: args.slice(i, i + 2),
      }))
      .reduce((left, right) => ({ kind: 'call', at, name: 'and', args: [left, right] }));
  }
}

function isNothing(value: Scalar): boolean {
  return value === null || Number.isNaN(value);
}

/** The columns that a tree names, in the order of the text. */
export function namesIn(root: Syntax): string[] {
  const names = new Set<string>();
  // A chain of comparisons shares its middle operands.
  const seen = new Set<Syntax>();
  const visit = (node: Syntax): void => {
    if (seen.has(node)) return;
    seen.add(node);
    if (node.kind === 'name') names.add(node.name);
    if (node.kind === 'call') node.args.forEach(visit);
  };
  visit(root);
  return [...names];
}
