// mathjs has no backticks, `&&` or `!`, few scripts in names and no positions in its nodes, and it
// reads `2 x`, `5%` and `a'` as arithmetic. So the text is cut up here, and mathjs gets the shape.
import { DEEPEST_BRACKETS, LONGEST_EXPRESSION, type Fault, type Scalar } from './tree.js';

export type Token = { readonly at: number } & (
  | { readonly kind: 'sign'; readonly sign: string }
  | { readonly kind: 'name'; readonly name: string; readonly quoted: boolean }
  | { readonly kind: 'value'; readonly value: Scalar }
);

const PIECE = new RegExp(
  [
    /(?<number>0x[\da-fA-F]+|0b[01]+|0o[0-7]+|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)/u,
    /(?<word>[\p{ID_Start}_$][\p{ID_Continue}$]*)/u,
    /`(?<quoted>(?:[^`]|``)*)`/u,
    /(?<text>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')/u,
    /(?<sign>[=!]==?|&&|\|\||\*\*|\^\||<[<=>]|>[>=]|\?\?|[-+*/%^~!&|<>?:,()[\]])/u,
    /\s+/u,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'suy',
);

const table = <Value>(entries: Record<string, Value>): ReadonlyMap<string, Value> =>
  new Map(Object.entries(entries));

const SPELLINGS = table({
  '&&': 'and',
  '||': 'or',
  '!': 'not',
  '===': '==',
  '!==': '!=',
  '<>': '!=',
  '**': '^',
  '%': 'mod',
});
const KEYWORDS = table<Scalar>({ true: true, false: false, null: null, NaN, Infinity });
const ESCAPES = table({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' });
const STRAY = table({
  '=': "'=' does not compare: write '=='",
  '`': 'this backtick is never closed',
  '"': 'this quote is never closed',
  "'": 'this quote is never closed',
  '.': "'.' is not an operator: put backticks round a name that holds one, and call f(x), not x.f()",
});

export function tokenize(text: string, fault: Fault): Token[] {
  if (text.length > LONGEST_EXPRESSION) {
    const cause = `an expression may have at most ${LONGEST_EXPRESSION} characters`;
    throw fault(LONGEST_EXPRESSION, `${cause}. Pass long lists as params`, 'LIMIT_EXCEEDED');
  }
  const tokens: Token[] = [];
  let depth = 0;
  for (let at = 0; at < text.length; at = PIECE.lastIndex) {
    PIECE.lastIndex = at;
    const groups = PIECE.exec(text)?.groups;
    if (!groups) {
      const character = String.fromCodePoint(text.codePointAt(at)!);
      throw fault(at, STRAY.get(character) ?? `'${character}' has no meaning here`);
    }
    const previous = tokens.at(-1);
    const token = toToken(groups, at, endsValue(previous), fault);
    if (!token) continue;
    checkSequence(previous, token, fault);
    if (isSign(token, '(', '[')) depth++;
    if (isSign(token, ')', ']')) depth--;
    if (depth > DEEPEST_BRACKETS) {
      throw fault(at, `brackets may nest at most ${DEEPEST_BRACKETS} deep`, 'LIMIT_EXCEEDED');
    }
    tokens.push(token);
  }
  if (tokens.length === 0) throw fault(0, 'the expression is empty');
  return tokens;
}

export function isSign(token: Token | undefined, ...signs: readonly string[]): boolean {
  return token?.kind === 'sign' && signs.includes(token.sign);
}

function endsValue(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'sign' || isSign(token, ')', ']'));
}

function toToken(
  { number, word, quoted, text, sign }: Partial<Record<string, string>>,
  at: number,
  afterValue: boolean,
  fault: Fault,
): Token | undefined {
  if (number) {
    const isLong = !/^\d*[.eE]/.test(number) && !Number.isSafeInteger(Number(number));
    return { kind: 'value', at, value: isLong ? BigInt(number) : Number(number) };
  }
  if (text) return { kind: 'value', at, value: unescape(text, at, fault) };
  if (sign === '??') throw fault(at, "there is no '??': write coalesce(a, b)");
  if (sign) return { kind: 'sign', at, sign: SPELLINGS.get(sign) ?? sign };
  if (quoted !== undefined) {
    return { kind: 'name', at, name: quoted.replaceAll('``', '`'), quoted: true };
  }
  if (!word) return undefined;
  if (word === 'not' || word === 'NOT' || (afterValue && /^(and|or|xor|mod)$/i.test(word))) {
    return { kind: 'sign', at, sign: word.toLowerCase() };
  }
  const value = KEYWORDS.get(word);
  if (value !== undefined) return { kind: 'value', at, value };
  return { kind: 'name', at, name: word, quoted: false };
}

function unescape(literal: string, at: number, fault: Fault): string {
  return literal.slice(1, -1).replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, escape: string, i: number) => {
    if (escape.length > 1) return String.fromCharCode(parseInt(escape.slice(1), 16));
    const character = `\\/'"`.includes(escape) ? escape : ESCAPES.get(escape);
    if (character) return character;
    throw fault(at + 1 + i, `'\\${escape}' is not an escape: write a backslash as '\\\\'`);
  });
}

/** Values and operators must take turns. */
function checkSequence(previous: Token | undefined, token: Token, fault: Fault): void {
  const startsValue = token.kind !== 'sign' || isSign(token, '(', '[', 'not', '~');
  if (!endsValue(previous)) {
    const closesEmpty = isSign(previous, '(', '[') && isSign(token, ')', ']');
    if (startsValue || closesEmpty || isSign(token, '+', '-')) return;
    throw fault(token.at, 'a value is missing');
  }
  if (!startsValue || (previous?.kind === 'name' && !previous.quoted && isSign(token, '('))) return;
  if (token.kind === 'name' && token.name.toLowerCase() === 'in') {
    throw fault(token.at, "there is no 'in': write isIn(value, [a, b])");
  }
  const mend = "Write '*' to multiply, and put backticks round a name with spaces or signs in it";
  throw fault(token.at, `an operator is missing. ${mend}`);
}
