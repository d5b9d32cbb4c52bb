/** Values in one piece of JSON text, roughly. */
const PIECE_VALUES = 100_000;
const OPENED_LEVELS = 2;

/** A result as JSON text, every number to its last bit. */
export function toJson(result: object): string {
  return [...jsonPieces(result)].join('');
}

/** The same text in pieces, for a result that is too large for one string. Outer keys get a line each. */
export function* jsonPieces(result: object): Generator<string> {
  yield* piecesOf(result, 0);
  yield '\n';
}

function* piecesOf(value: unknown, level: number): Generator<string> {
  if (typeof value !== 'object' || value === null) {
    yield JSON.stringify(value) ?? 'null';
  } else if (Array.isArray(value)) {
    yield* listPieces(value);
  } else if (level >= OPENED_LEVELS && roughSize(value) <= PIECE_VALUES) {
    yield JSON.stringify(value);
  } else {
    const [indent, outdent] = level < OPENED_LEVELS ? [level + 1, level].map((n) => `\n${'  '.repeat(n)}`) : ['', ''];
    const entries = Object.entries(value).filter(([, child]) => child !== undefined);
    yield '{';
    for (const [k, [key, child]] of entries.entries()) {
      yield `${k > 0 ? ',' : ''}${indent}${JSON.stringify(key)}: `;
      yield* piecesOf(child, level + 1);
    }
    yield entries.length > 0 ? `${outdent}}` : '}';
  }
}

function* listPieces(list: unknown[]): Generator<string> {
  const entrySize = roughSize(list) / list.length;
  const stride = Math.max(1, Math.floor(PIECE_VALUES / entrySize));
  yield '[';
  for (let start = 0; start < list.length; start += stride) {
    if (start > 0) yield ',';
    if (entrySize > PIECE_VALUES) yield* piecesOf(list[start], OPENED_LEVELS);
    else yield JSON.stringify(list.slice(start, start + stride)).slice(1, -1);
  }
  yield ']';
}

/** The number of values, taking a list's entries to be like its first that is not null. */
function roughSize(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  if (Array.isArray(value)) return Math.max(1, value.length) * roughSize(value.find((entry) => entry !== null));
  return Object.values(value).reduce((sum: number, child) => sum + roughSize(child), 1);
}
