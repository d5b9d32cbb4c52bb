export const pade = (terms) => ({ method: 'pade', terms });

export function lead(strength, width, chemical_potential, more = {}) {
  return { coupling: 'orbitals', hybridization: { type: 'lorentzian', strength, width }, chemical_potential, ...more };
}

/** A small pinned Anderson impurity between two leads, in natural units. */
export function anderson(changes = {}) {
  return {
    units: 'natural',
    temperature: 0.6,
    system: {
      orbitals: [
        [-0.8, 0],
        [0, -0.5],
      ],
      interactions: [
        [0, 2],
        [2, 0],
      ],
    },
    leads: [lead(0.4, 3, 0.7, { expansion: pade(1) }), lead(0.25, 5, -0.4, { expansion: pade(1) })],
    hierarchy: { depth: 2 },
    task: { type: 'steady-state' },
    ...changes,
  };
}

export const sum = (values) => values.reduce((a, b) => a + b, 0);
