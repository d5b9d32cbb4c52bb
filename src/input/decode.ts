import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from './limits.js';
import { mebibytes } from './wording.js';

const SAMPLE_BYTES = 4096;
/** Windows-1252 from 0x80 to 0x9f, which Node's decoder reads as Latin-1 in some versions. The rest is Latin-1. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

const BINARY_FORMATS: [signature: string, format: string][] = [
  ['PK\x03\x04', 'a zip archive, such as an Excel workbook or an NPZ file'],
  ['\xd0\xcf\x11\xe0', 'an Office document'],
  ['\x89HDF', 'an HDF5 file'],
  ['MATLAB 5', 'a MATLAB file'],
  ['MATLAB 7', 'a MATLAB file'],
  ['\x1f\x8b', 'compressed with gzip'],
  ['%PDF', 'a PDF'],
  ['{\\rtf', 'rich text'],
  ['\x93NUMPY', 'an NPY array'],
];

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, k) => bytes[k] === character.charCodeAt(0));
}

export function checkFileSize(bytes: number, name: string): void {
  if (bytes <= LIMITS.dataBytes) return;
  const problem = `the data take ${mebibytes(bytes)}, and the limit is ${mebibytes(LIMITS.dataBytes)}`;
  throw new TooLargeError(name, problem, 'Save fewer points');
}

/** The text of a data file, which is refused past the limit for those. */
export function decodeText(bytes: Uint8Array, name: string): string {
  checkFileSize(bytes.length, name);
  return textOf(bytes, name);
}

/** The text of a file in UTF-8, in UTF-16 with or without a byte-order mark, or in a Windows code page. */
export function textOf(bytes: Uint8Array, name: string): string {
  const known = BINARY_FORMATS.find(([signature]) => startsWith(bytes, signature))?.[1];
  const text = known ? '' : decoded(bytes);
  if (known || text.includes('\0')) {
    const format = known ?? 'binary, damaged or in an unknown encoding';
    throw new InputError(name, `the file is not plain text: it is ${format}`, 'Save it as UTF-8 text');
  }
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** What a full-width space, sign or digit of a double-byte code page turns into when it is read as Windows-1252. */
const DOUBLE_BYTE = /\ufffd[!-~\ufffd]|[¡¢£][@-~¡-ÿ]|[‚ƒ][@-~]|[¤-ÿŒ-Ÿˆ–-›]{4}/;

/** The error for text at which reading has failed, if it shows that the file is in an East Asian code page. */
export function codePageError(where: string, text: string): InputError | undefined {
  if (!DOUBLE_BYTE.test(text)) return undefined;
  const problem =
    'this text is garbled: the file seems to be in an East Asian code page, such as Shift-JIS, GBK, Big5 or EUC-KR';
  return new InputError(where, problem, 'Save it with the encoding UTF-8');
}

function decoded(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Digits and separators are the same in every Windows code page; only labels and comments can come out wrong.
    return new TextDecoder('latin1')
      .decode(startsWith(bytes, '\xef\xbb\xbf') ? bytes.subarray(3) : bytes)
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

/** Without a mark, UTF-16 shows itself by the zero in every other byte. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, '\xff\xfe')) return 'utf-16le';
  if (startsWith(bytes, '\xfe\xff')) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const [even, odd] = [0, 1].map((parity) => sample.filter((byte, k) => byte === 0 && k % 2 === parity).length);
  if (Math.max(even, odd) <= sample.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
