// webheom as a library: HEOM beside Redfield theory for a dimer. Run it with `node node-script.mjs`.
import { plan, run } from 'webheom';

const dimer = {
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system: {
    hamiltonian: [
      [100, 80],
      [80, 0],
    ],
  },
  baths: [{ coupling: 'sites', spectral_density: { type: 'drude', reorganization: 35, cutoff: 106 } }],
  initial: { site: 1 },
  time: { end: 500, output_step: 100 },
  task: { type: 'dynamics' },
};

const { ados, device } = await plan(dimer);
console.log(`Expecting about ${ados} ADOs, on ${device}.`);

// Runs share nothing, so several can go at once.
const [exact, redfield] = await Promise.all([run(dimer), run({ ...dimer, task: { type: 'redfield' } })]);

console.log('The population of site 1:\n  fs   HEOM  Redfield');
for (const [k, time] of exact.time.entries()) {
  const [heom, approximate] = [exact, redfield].map(({ populations }) => populations[k][0].toFixed(3));
  console.log(`${String(time).padStart(4)}  ${heom}  ${approximate}`);
}
console.log(`HEOM's estimated error is ${exact.run.error_estimate.toExponential(1)}.`);
for (const warning of [...exact.warnings, ...redfield.warnings]) console.warn(warning);
