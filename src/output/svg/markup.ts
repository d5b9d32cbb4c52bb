type Attributes = Record<string, string | number | undefined>;

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻';
const ON_THE_LINE = '0123456789−';
/** A subscript on a single letter, as in τ_K or C_JJ, or a run of superscripts. */
const SCRIPT = /((?<=(?:^|[^\p{L}_.])\p{L})_[\p{L}\d]+(?![\p{L}\d_])|[⁰¹²³⁴-⁹⁻]+)/u;
const SCRIPT_SIZE = 0.75;

/** XML has no way at all to write most control characters, or half of a surrogate pair. */
export function escaped(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** A coordinate, to a hundredth of a pixel. */
export function pixels(value: number): number {
  return Math.round(100 * value) / 100;
}

/** `content` is markup already. */
export function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${typeof value === 'number' ? pixels(value) : escaped(value)}"`,
  );
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

export function superscript(integer: number): string {
  return String(integer).replace(/./g, (digit) => SUPERSCRIPTS['0123456789-'.indexOf(digit)]);
}

/** A line of text. Scripts are set by shifting, since few fonts have every superscript. */
export function text(words: string, size: number, attributes: Attributes): string {
  let shift = 0;
  const spans = words.split(SCRIPT).map((part, index) => {
    if (!part || index === 0) return escaped(part);
    const scripted = index % 2 === 1;
    const lowered = scripted && part.startsWith('_');
    const wanted = scripted ? size * (lowered ? 0.22 : -0.38) : 0;
    const dy = wanted - shift;
    shift = wanted;
    if (!scripted) return element('tspan', { dy }, escaped(part));
    const plain = lowered ? part.slice(1) : part.replace(/./g, (raised) => ON_THE_LINE[SUPERSCRIPTS.indexOf(raised)]);
    return element('tspan', { dy, 'font-size': size * SCRIPT_SIZE }, escaped(plain));
  });
  return words ? element('text', { ...attributes, 'font-size': size }, spans.join('')) : '';
}

/** An estimate that errs on the wide side for Helvetica, since no font is at hand to measure. */
export function textWidth(words: string, size: number): number {
  let ems = 0;
  for (const character of words) {
    if (/[ ,.:;|()[\]'ijlfrt⁰¹²³⁴-⁹⁻₀-₉_]/.test(character)) ems += 0.33;
    else
      ems += /[mwMW%=+×−→]/.test(character) ? 0.85 : character >= '\u2e80' ? 1 : /[A-Z]/.test(character) ? 0.7 : 0.58;
  }
  return ems * size;
}

export function shortened(words: string, size: number, width: number): string {
  if (textWidth(words, size) <= width) return words;
  const kept = [...words].slice(0, Math.ceil(width));
  while (kept.length > 0 && textWidth(`${kept.join('')}…`, size) > width) kept.pop();
  return `${kept.join('').trimEnd()}…`;
}

export function wrapped(words: string, size: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of words.split(/\s+/)) {
    const last = lines.length - 1;
    if (last >= 0 && textWidth(`${lines[last]} ${word}`, size) <= width) lines[last] += ` ${word}`;
    else lines.push(shortened(word, size, width));
  }
  return lines;
}
