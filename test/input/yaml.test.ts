import { expect, test } from 'vitest';
import { decodeText } from '../../src/input/decode.js';
import { parseJobText } from '../../src/input/job-text.js';
import { prepareWith } from '../support/jobs.js';
import { DIMER_YAML } from './samples.js';

test.each([
  ['a: 1\nb: 2\n', ']\n', '', /^job:3: .*Unexpected flow-seq-end/],
  ['a: 1\nb: [1,\n', '  ,\n', '  ]', /^job:3: .*Unexpected , in flow sequence/],
  ['a:\n', '\tb: 1\n', '', /^job:2: .*Indent with spaces/],
  ['a: 1\nb:\n', '  - !x 1\n', '', /^job:3: .*without tags/],
])('of many faults in YAML, the first is named: %j, then %j repeated', async (start, fault, end, message) => {
  await expect(parseJobText(start + fault.repeat(1000) + end, 'job')).rejects.toThrow(message);
});

const prepared = async (bytes) => prepareWith((await parseJobText(decodeText(bytes, 'job'), 'job')).value);
const withBytes = (from, to) => Buffer.from(DIMER_YAML.replace(from, to), 'latin1');

test.each([
  [
    'a Markdown fence',
    Buffer.from(`Here is the job:\n\n\`\`\`yaml\n${DIMER_YAML}\`\`\`\n`),
    /job:3: .*Markdown code fence/,
  ],
  ['a fence around JSON', Buffer.from('```json\n{"units": "natural"}\n```'), /Markdown code fence/],
  ['the colon of Shift-JIS', withBytes('temperature: ', 'temperature\x81\x46'), /East Asian code page/],
  ['the space of GBK', withBytes('  hamiltonian', '\xa1\xa1hamiltonian'), /East Asian code page/],
  ['the digits of GBK', withBytes('300', '\xa3\xb3\xa3\xb0\xa3\xb0'), /East Asian code page/],
  ['thousands in a mapping', withBytes('end: 100', 'end: 1,000'), /"1,000" may group thousands \(1000\)/],
  ['thousands in a list', Buffer.from('sweep: { temperature: [500, 1,500] }'), /"1,500" may .* separate two numbers/],
])('the cause is named for %s', (_, bytes, message) => expect(prepared(bytes)).rejects.toThrow(message));

test('a comment in Shift-JIS does no harm, nor does a list without spaces', async () => {
  expect(await prepared(withBytes('300', '300 # \x89\xb7\x93\x78'))).toEqual(await prepared(Buffer.from(DIMER_YAML)));
  expect((await parseJobText('a: [50,100,200]', 'job')).value).toEqual({ a: [50, 100, 200] });
});
