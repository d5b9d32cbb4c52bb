// Fermionic leads as whole processes on the cpu backend, each figure beside its target.
// Usage: npm run build && node bench/leads.mjs [qutip] [balance] [poles] [examples] [--python PATH]
// The first three are the default, and take half a minute. `--python` names a Python with QuTiP 5.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import { peerRun, webheom } from './processes.mjs';
import { qutipPython } from './python.mjs';

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { python: { type: 'string' } } });
const anderson = JSON.parse(readFileSync('bench/workloads/anderson-steady-state.json', 'utf8'));
const short = (value) => Number(value.toPrecision(3));
const largest = (values) => Math.max(...values.map(Math.abs));

function againstQutip() {
  const own = webheom(anderson, 5);
  const { python, version } = qutipPython(flags.python);
  const peer = peerRun(anderson, python, 'bench/leads_peer.py');
  const differences = ['occupations', 'lead_currents'].flatMap((key) =>
    own.result[key].map((value, k) => value - peer.result[key][k]),
  );
  const row = { seconds: short(own.seconds), [`QuTiP ${version}`]: short(peer.seconds) };
  return [{ ...row, ratio: short(peer.seconds / own.seconds), target: 10, difference: short(largest(differences)) }];
}

function balance() {
  const currentsOf = (job) => webheom(job, 1).result.lead_currents;
  const [first, second] = currentsOf(anderson);
  const unbiased = [
    [0.05, 4],
    [0.02, 9],
  ].map(([strength, width]) => ({ coupling: 'orbitals', hybridization: { type: 'lorentzian', strength, width } }));
  const open = { ...anderson, hierarchy: undefined, leads: unbiased };
  return [
    { figure: 'sum of the currents / the current', value: short(Math.abs(1 + second / first)), target: 1e-9 },
    {
      figure: 'current / Γ, unlike leads in equilibrium, nothing pinned',
      value: short(largest(currentsOf(open)) / 0.02),
      target: 1e-6,
    },
  ];
}

/** The fewest poles that hold the current through a free level to 1e-3, with every larger count doing so too. */
function poles() {
  return [0.1, 0.01, 0.002].map((temperature) => {
    const currentsWith = (method, terms) => {
      const leads = anderson.leads.map((lead) => ({ ...lead, temperature, expansion: { method } }));
      const sweep = { terms: { keys: ['leads.0.expansion.terms', 'leads.1.expansion.terms'], values: terms } };
      const job = { ...anderson, system: { orbitals: [[0.8]] }, hierarchy: { depth: 2 }, leads, sweep };
      return webheom(job, 1).result.lead_currents.map(([current]) => current);
    };
    const [exact] = currentsWith('fit', [18]);
    const fewest = (method, most) => {
      const counts = Array.from({ length: most }, (_, k) => k + 1);
      const wrong = currentsWith(method, counts).findLastIndex((current) => Math.abs(current / exact - 1) > 1e-3);
      return counts[wrong + 1] ?? `over ${most}`;
    };
    return { 'kT/Γ': temperature / 0.5, fit: fewest('fit', 12), Padé: fewest('pade', 40), target: 'fit fewer' };
  });
}

function examples() {
  const shown = {
    'coulomb-staircase': ({ lead_currents }) =>
      `plateaus in the ratio ${short(lead_currents[20][0] / lead_currents[40][0])} (2/3 if Γ ≪ kT ≪ U)`,
    'phonon-side-bands': ({ frequency, spectral_function: a }) =>
      `peaks at ${frequency.filter((_, w) => a[w][0] > a[w - 1]?.[0] && a[w][0] > a[w + 1]?.[0]).join(', ')}`,
    'kondo-peak': ({ spectral_function }) =>
      `A(0) = ${spectral_function.map((a) => short(a[a.length >> 1][0])).join(', ')}`,
  };
  return Object.entries(shown).map(([name, describe]) => {
    const { seconds, result } = webheom(parse(readFileSync(`examples/${name}.yaml`, 'utf8')), 1);
    return { example: name, seconds: short(seconds), converged: result.run.converged, shows: describe(result) };
  });
}

const PARTS = { qutip: againstQutip, balance, poles, examples };
for (const name of positionals.length > 0 ? positionals : ['qutip', 'balance', 'poles']) console.table(PARTS[name]());
