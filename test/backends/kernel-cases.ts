const sites = (count) => Array(count).fill('site');
const split = { limits: { maxStorageBufferBindingSize: 16384 } };

/** [kernel, what, equation, further options]. A small equation gets none of these kernels unless it asks. */
export const KERNEL_CASES = [
  ['node', 'site baths', { dimension: 4, nodes: 70, operators: sites(4), stages: 4 }],
  [
    'node',
    'every feature',
    { im: 'dense', operators: ['dense', 'single', 'none'], drives: 2, jumps: ['dense'], dephasing: true },
  ],
  [
    'node',
    'kets in pieces',
    { form: 'ket', nodes: 500, im: 'dense', drives: 1, operators: ['sparse'], stages: 4 },
    split,
  ],
  ['pair', 'a ring', { dimension: 20, re: 'ring', operators: [...sites(5), 'diagonal'], dephasing: true, stages: 4 }],
  [
    'pair',
    'an odd size, dense and driven',
    { dimension: 21, nodes: 4, im: 'sparse', drives: 2, operators: ['diagonal'], stages: 4 },
  ],
  ['pair', 'pieces', { dimension: 6, nodes: 150, im: 'diagonal', operators: sites(6), stages: 4 }, split],
  ['block-wide', 'many edges', { form: 'blocks', nodes: 20, sizes: [15, 32], edges: 9, stages: 4 }],
];
