import type { ComplexArray } from '../../run/result.js';
import type { KernelGrid } from './back-mapping/fit.js';

/** Times are in the job's time unit, and frequencies in its energy unit. A null is a value that cannot be had. */
export interface TransportOutput extends Partial<Spectra> {
  time: number[];
  /** ⟨J(t) J(0)⟩ in Å²/fs². */
  current: ComplexArray<number[]>;
  /** ∫₀^∞ Re C dt in Å²/fs. */
  diffusion: number | null;
  /** D/kT in cm²/Vs. */
  mobility: number | null;
  /** What the end of the simulated time may have cost `diffusion`. */
  diffusion_error?: number | null;
  /** How the integral reached infinity: C had decayed, its kernel continued it, or the carrier is confined. */
  diffusion_from?: 'integral' | 'kernel' | 'confinement';
  /** [t]: the integral up to each time. */
  running_diffusion?: number[];
  equilibrium?: { populations: number[]; current: number; error: number; time: number };
  mori?: MoriOutput & { settling_time: number | null };
  augmented?: MoriOutput & { curvature: number; depends_on_expansion: boolean };
  /** C from the kernel that is zero beyond `cutoff`. */
  extended?: { cutoff: number; time: number[]; current: ComplexArray<Values>; diffusion: number | null };
  population_route?: { time: number[]; franck_condon?: SpreadingOutput; relaxed?: SpreadingOutput };
  back_mapping?: BackMappingOutput;
}

export type Values = (number | null)[];

export interface MoriOutput {
  /** [t] */
  kernel: ComplexArray<Values>;
  /** [t]: D with the kernel cut off at each time. */
  diffusion: Values;
  /** τ_K */
  lifetime: number | null;
  /** τ_K/t_eq; for the augmented projector, its τ_K over that of the plain one. */
  ratio: number | null;
}

export interface Spectra {
  frequency: number[];
  /** [ω]: the conductivity of one carrier, in cm²/Vs. */
  conductivity: ComplexArray<number[]>;
  kubo: {
    /** [t], in Å²/fs². */
    current: number[];
    /** [ω], per time unit. */
    kernel: ComplexArray<Values>;
    /** Up to this frequency the spectrum obeys detailed balance. */
    reliable_to: number;
    window: [number, number];
    mean: number | null;
    variance: number | null;
  };
  fits: {
    end: number;
    drude: FitOutput & { rate: number };
    drude_smith: FitOutput & { c: number; rate: number };
    damped_cosines: FitOutput & { amplitudes: number[]; frequencies: number[]; rates: number[] };
  };
}

interface FitOutput {
  /** The root mean square of the misfit, relative to C_Kubo(0). */
  residual: number;
  /** [t], in Å²/fs². */
  current: number[];
}

export interface SpreadingOutput {
  /** [t], in Å². */
  msd: number[];
  /** [t]: half the slope of `msd`, in Å²/fs. */
  running_diffusion: number[];
  /** The times between which that is flat. */
  plateau: [number, number] | null;
  diffusion: number | null;
  mobility: number | null;
}

export interface BackMappingOutput {
  verdict: 'inside' | 'outside' | 'undecided';
  window: [number, number];
  mean: number | null;
  variance: number | null;
  /** These four are null unless the verdict is `inside`. */
  reorganization: number | null;
  cutoff: number | null;
  eta_over_v: number | null;
  cutoff_over_v: number | null;
  /** The relative errors that `precision` leaves in the two parameters. */
  relative_error: { reorganization: number | null; cutoff: number | null };
  /** For each cutoff, the η/v at which the grid has the data's mean, and the one at which it has their variance. */
  contours: { cutoff_over_v: number[]; mean: Values; variance: Values };
  grid: KernelGrid;
}
