/// <reference path="../wgsl-preprocessor.d.ts" />
import { wgsl } from 'wgsl-preprocessor/wgsl-preprocessor.js';
import stageSource from '../../../../shaders/stage.wgsl?raw';
import type { Equation } from '../../../hierarchy/equation.js';
import type { NodeRange } from '../../gpu/links.js';

export type Words = Uint32Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

/** Tables are built for this many nodes at a time, or a multiple. */
export const TILE_NODES = 32;

/** One way to apply an equation on a GPU: a shader, the order in which it stores a state, and the tables that it reads. */
export interface StageKernel {
  /** All but the entry point. */
  code: string;
  /** Reals in a `Value` of stage.wgsl. */
  valueSize: number;
  packing: Packing;
  /** Roughly how many products one thread takes. */
  cost: number;
  /** Bindings 3 and 4, which all pieces share. */
  matrices: Words;
  entries: Words;
  /** Words in an element of each table's array. */
  elementWords: Graph<number> & { matrices: number; entries: number };
  /** Binding 3 is a uniform buffer. */
  uniformMatrices?: boolean;
  /** For one member. */
  threads(nodes: NodeRange): number;
  /** `Stage.offsets` for a piece. */
  offsets?(nodes: NodeRange): [number, number];
  /** The lengths of the tables that `graph` gives. */
  graphWords(into: NodeRange, from: NodeRange): Graph<number>;
  /** Bindings 5 and 6, for the edges from one piece into part of another. The parts are joined end to end. */
  graph(part: GraphPart): Graph<Uint32Array<ArrayBuffer>>;
}

export interface Graph<T> {
  rows: T;
  links: T;
}

export interface GraphPart {
  nodes: NodeRange;
  /** The piece that holds these nodes. */
  into: NodeRange;
  from: NodeRange;
  /** Words of `links` in the parts before this one. */
  linkWords: number;
}

/** Element e of node n lies at ⌊n / lanes⌋ · tileSize + (n mod lanes) + places[e]. */
export interface Packing {
  lanes: number;
  tileSize: number;
  places: Uint32Array<ArrayBuffer>;
}

/** The host's own order, as if each real were a node. */
export const UNPACKED: Packing = { lanes: 1, tileSize: 1, places: Uint32Array.of(0) };

/** The four-vectors of `Stage.fields` in stage.wgsl. */
export function fieldVectors(drives: number): number {
  return Math.ceil((1 + drives) / 4);
}

/** The operators that some term uses, in order. */
export function usedOperators({ terms }: Equation): number[] {
  return [...new Set(terms.map(({ operator }) => operator))].sort((a, b) => a - b);
}

type Settings = Record<string, number | boolean | string>;

/** stage.wgsl and a kernel's source, for threads that each hold so many `values` of `valueSize` reals. */
export function stageCode(source: string, settings: Settings & { drives: number; valueSize: number; values: number }) {
  const value = settings.valueSize === 1 ? 'f32' : `vec${settings.valueSize}f`;
  return preprocess(stageSource + source, { ...settings, value, fieldVectors: fieldVectors(settings.drives) });
}

/**
 * Fills in placeholders and conditions, and writes out each `#for k < …` with `$k` = 0, 1, …: a compiler that left such
 * a loop as it is would move its values from registers to memory.
 */
function preprocess(source: string, settings: Settings): string {
  const unrolled = source.replace(/^#for k < \$\{(\w+)\}\r?\n(.*?)^#endfor\r?\n/gms, (_, count, body: string) =>
    Array.from({ length: Number(settings[count]) }, (_, k) => body.replaceAll('$k', String(k))).join(''),
  );
  // The preprocessor takes a tagged template, so the file is cut at each placeholder to look like one.
  const parts = unrolled.split(/\$\{(\w+)\}/);
  return wgsl(
    parts.filter((_, k) => k % 2 === 0),
    ...parts.filter((_, k) => k % 2 === 1).map((name) => settings[name]),
  );
}
