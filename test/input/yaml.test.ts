import { expect, test } from 'vitest';
import { parseJobText } from '../../src/input/job-text.js';

test.each([
  ['a: 1\nb: 2\n', ']\n', '', /^job:3: .*Unexpected flow-seq-end/],
  ['a: 1\nb: [1,\n', '  ,\n', '  ]', /^job:3: .*Unexpected , in flow sequence/],
  ['a:\n', '\tb: 1\n', '', /^job:2: .*Indent with spaces/],
  ['a: 1\nb:\n', '  - !x 1\n', '', /^job:3: .*without tags/],
])('of many faults in YAML, the first is named: %j, then %j repeated', async (start, fault, end, message) => {
  await expect(parseJobText(start + fault.repeat(1000) + end, 'job')).rejects.toThrow(message);
});
