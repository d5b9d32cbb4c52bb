// Where a cursor stands in a job. A job that is being typed is seldom valid YAML, so only the text before the cursor is
// read, by its indentation and brackets.

/** A mapping around the cursor. Lists are passed over. */
export interface Level {
  /** Its keys before the cursor, and the value of `type` among them. */
  keys: string[];
  type?: string;
  /** The key in whose value the cursor is. */
  key?: string;
}

interface Opening extends Level {
  /** A bracket, or else the column of a block mapping's keys. */
  start: '{' | '[' | number;
}

const TOKEN =
  /(?<=^|\s)#.*|(?:"([^"\n]*)"\s*:|([\w.$-]+):(?=\s|$))|"[^"\n]*"|(?<![\w])'[^'\n]*'|[{}[\],]|[^\s{}[\],]+/g;

/** The mappings around the end of `before`, outermost first. If the last has no `key`, a key is being typed. */
export function levelsAt(before: string): Level[] {
  const open: Opening[] = [];
  const isInBrackets = () => typeof open.at(-1)?.start === 'string';
  const enterBlock = (column: number) => {
    while (open.length > 0 && Number(open[open.length - 1].start) > column) open.pop();
    if (open.at(-1)?.start !== column) open.push({ start: column, keys: [] });
    open[open.length - 1].key = undefined;
  };
  const lines = before.split('\n');
  for (const [index, line] of lines.entries()) {
    const [indent] = /^\s*(?:-\s+)*/.exec(line) ?? [''];
    const rest = line.slice(indent.length);
    const dash = indent.indexOf('-');
    if (!isInBrackets()) {
      // A dash starts another entry of a list.
      while (dash >= 0 && Number(open.at(-1)?.start) > dash) open.pop();
      const startsKey = /^("[^"]*"|[\w.$-]+):/.test(rest) || (index === lines.length - 1 && /^"?$/.test(rest));
      if (startsKey) enterBlock(indent.length);
    }
    let isText = false;
    for (const [token, quoted, plain] of rest.matchAll(TOKEN)) {
      const inner = open.at(-1);
      const key = quoted ?? plain;
      if (token[0] === '#' || (isText && !isInBrackets())) break;
      if (token === '{' || token === '[') open.push({ start: token, keys: [] });
      else if (token === '}' || token === ']') isInBrackets() && open.pop();
      else if (token === ',' && inner?.start === '{') inner.key = undefined;
      else if (key !== undefined && inner) Object.assign(inner, { key, keys: [...inner.keys, key] });
      else {
        isText = true;
        if (inner?.key === 'type' && token !== '"') inner.type = token.replace(/["']/g, '');
      }
    }
  }
  return open.filter(({ start }) => start !== '[');
}
