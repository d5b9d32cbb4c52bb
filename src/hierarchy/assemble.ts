import { entriesOf, identity } from '../math/complex-matrix.js';
import type { Equation, NodeForm, Term } from './equation.js';
import { localTerms } from './local-terms.js';
import { withOscillators } from './oscillators.js';
import { estimateSpectrum, rotationOf, type TreeExtent } from './spectrum.js';
import type { Orbits } from './symmetry.js';
import { modesOf, type OpenSystem, routesOf, type SystemMode } from './system.js';
import { type AdoTree, upSlot } from './tree.js';

/**
 * The hierarchical equations for scaled ADOs (Shi et al. 2009), with real linked modes (Ikeda and Scholes 2020):
 *
 *     ρ̇_n = −i[H, ρ_n] − Σ_k n_k Γ_kk ρ_n                          damping
 *           − i Σ_k √(n_k + 1) up_k [Q, ρ_{n+k}]                    the tier above
 *           − i Σ_k √n_k (down_k Q ρ_{n−k} − down_k* ρ_{n−k} Q)     the tier below
 *           − Σ_{k≠l} √(n_k (n_l + 1)) Γ_kl ρ_{n−k+l}               the same tier
 */
export function assembleEquation(system: OpenSystem, form: NodeForm, tree: AdoTree, orbits: Orbits): Equation {
  const dimension = system.hamiltonian.size;
  const modes = modesOf(system);
  const local = localTerms(system, form);
  const { damping, extent } = dampingOf(modes, tree, orbits);
  const equation = {
    form,
    dimension,
    nodes: orbits.stored.length,
    ...local,
    damping,
    operators: [
      ...system.baths.map(({ coupling }) => coupling),
      identity(dimension),
      ...system.baths.flatMap(({ quadrature }) => quadrature ?? []),
    ].map(entriesOf),
    ...edgesOf(system, modes, form, tree, orbits),
    spectrum: estimateSpectrum(system, modes, form, local, extent),
    levels: orbits.stored.length === tree.count ? levelsOf(modes, tree) : undefined,
  };
  return withOscillators(equation, system);
}

/**
 * The quanta in one half of the modes less those in the other, about 128. The plane where they balance cuts a third as
 * many edges as one across a single mode does.
 */
function levelsOf(modes: SystemMode[], { count, downStart, mode, quanta }: AdoTree): Uint8Array {
  const signs = modes.map(({ group }) => (2 * group[0] + 1 < modes.length ? 1 : -1));
  const levels = new Uint8Array(count);
  for (let ado = 0; ado < count; ado++) {
    let level = 128;
    for (let entry = downStart[ado]; entry < downStart[ado + 1]; entry++) level += signs[mode[entry]] * quanta[entry];
    levels[ado] = Math.max(0, Math.min(255, level));
  }
  return levels;
}

function dampingOf(modes: SystemMode[], { downStart, mode, quanta }: AdoTree, { stored }: Orbits) {
  const damping = new Float64Array(stored.length);
  const decays = Float64Array.from(modes, ({ decay }) => decay);
  const rotations = Float64Array.from(modes, (one) => rotationOf(one, modes));
  const extent: TreeExtent = { damping: 0, rotation: 0, quanta: modes.map(() => 0) };
  for (let node = 0; node < stored.length; node++) {
    let rotation = 0;
    for (let entry = downStart[stored[node]]; entry < downStart[stored[node] + 1]; entry++) {
      damping[node] += quanta[entry] * decays[mode[entry]];
      rotation += quanta[entry] * rotations[mode[entry]];
      extent.quanta[mode[entry]] = Math.max(extent.quanta[mode[entry]], quanta[entry]);
    }
    extent.damping = Math.max(extent.damping, damping[node]);
    extent.rotation = Math.max(extent.rotation, rotation);
  }
  return { damping, extent };
}

/** The terms (re + i·im)·√n·operator of one kind of edge, made as they are needed. */
interface TermFamily {
  operator: number;
  re: number;
  im: number;
  /** By n·N + shift. */
  made: number[];
}

function edgesOf(system: OpenSystem, modes: SystemMode[], form: NodeForm, tree: AdoTree, orbits: Orbits) {
  const { downStart, upStart, mode, quanta } = tree;
  const sites = system.hamiltonian.size;
  const family = (operator: number, re: number, im: number): TermFamily => ({ operator, re, im, made: [] });
  const routes = routesOf(system);
  const above = routes.map((own) =>
    own.filter(({ up }) => up !== 0).map(({ operator, up }) => family(operator, up, 0)),
  );
  const below = routes.map((own) => own.map(({ operator, downRe, downIm }) => family(operator, downRe, downIm)));
  // −Γρ is −i(X − X†) with X = −iΓρ/2, and −Γψ is −iX with X = −iΓψ.
  const share = form === 'density' ? 0.5 : 1;
  const beside = modes.map(({ links }) => links.map(({ rate }) => family(system.baths.length, 0, -share * rate)));

  let capacity = 0;
  for (let node = 0; node < orbits.stored.length; node++) {
    const ado = orbits.stored[node];
    capacity += upStart[ado + 1] - upStart[ado];
    for (let entry = downStart[ado]; entry < downStart[ado + 1]; entry++)
      capacity += below[mode[entry]].length + beside[mode[entry]].length;
  }
  const terms: Term[] = [];
  const edgeStart = new Uint32Array(orbits.stored.length + 1);
  const edgeSource = new Uint32Array(capacity);
  const edgeTerm = new Uint32Array(capacity);
  let edges = 0;
  const connect = (source: number, { operator, re, im, made }: TermFamily, n: number) => {
    if (re === 0 && im === 0) return;
    const shift = orbits.shift[source];
    made[n * sites + shift] ??= terms.push({ operator, re: re * Math.sqrt(n), im: im * Math.sqrt(n), shift }) - 1;
    edgeSource[edges] = orbits.node[source];
    edgeTerm[edges++] = made[n * sites + shift];
  };

  for (let node = 0; node < orbits.stored.length; node++) {
    const ado = orbits.stored[node];
    for (let entry = downStart[ado]; entry < downStart[ado + 1]; entry++) {
      const k = mode[entry];
      for (const term of below[k]) connect(tree.down[entry], term, quanta[entry]);
      for (let link = 0; link < beside[k].length; link++) {
        const slot = upSlot(tree, tree.down[entry], modes[k].links[link].column);
        if (slot >= 0) connect(tree.up[slot], beside[k][link], quanta[entry] * quanta[tree.upEntry[slot]]);
      }
    }
    for (let slot = upStart[ado]; slot < upStart[ado + 1]; slot++) {
      const term = above[mode[tree.upEntry[slot]]][0];
      if (term) connect(tree.up[slot], term, quanta[tree.upEntry[slot]]);
    }
    edgeStart[node + 1] = edges;
  }
  return { terms, edgeStart, edgeSource: edgeSource.subarray(0, edges), edgeTerm: edgeTerm.subarray(0, edges) };
}
