const HBAR_WAVENUMBER_FS = 5308.837458876;
export const KELVIN_WAVENUMBERS = 0.6950348;

const HARTREE_WAVENUMBERS = 219474.6313632;

/** A terahertz and a gigahertz stand for the energy hν, and a radian per picosecond for ħω. */
export const WAVENUMBERS_PER = {
  'cm-1': 1,
  meV: 8.065543937349,
  eV: 8065.543937349,
  hartree: HARTREE_WAVENUMBERS,
  THz: 33.356409519815,
  GHz: 0.033356409519815,
  'rad/ps': HBAR_WAVENUMBER_FS / 1000,
} as const;

export const FEMTOSECONDS_PER = { fs: 1, ps: 1000, ns: 1e6, au: HBAR_WAVENUMBER_FS / HARTREE_WAVENUMBERS } as const;

export type UnitNames = 'natural' | { energy: keyof typeof WAVENUMBERS_PER; time: keyof typeof FEMTOSECONDS_PER };

/** Factors that take a job's numbers to engine units: ħ = k_B = 1, and the job's own time unit. */
export interface Units {
  names: UnitNames;
  energy: number;
  temperature: number;
}

export function unitsNamed(names: UnitNames): Units {
  if (names === 'natural') return { names, energy: 1, temperature: 1 };
  const perWavenumber = FEMTOSECONDS_PER[names.time] / HBAR_WAVENUMBER_FS;
  return {
    names,
    energy: WAVENUMBERS_PER[names.energy] * perWavenumber,
    temperature: KELVIN_WAVENUMBERS * perWavenumber,
  };
}
