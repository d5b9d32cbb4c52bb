// webheom inside an app of your own: a slider that reruns a job, and stops the run that it overtakes.
import { run, StoppedError } from 'webheom';

const [slider, curve, output] = ['input', 'polyline', 'output'].map((tag) => document.querySelector(tag));
let stopper;

async function update() {
  stopper?.abort();
  stopper = new AbortController();
  const reorganization = slider.valueAsNumber;
  const job = {
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: {
      hamiltonian: [
        [100, 80],
        [80, 0],
      ],
    },
    baths: [{ coupling: 'sites', spectral_density: { type: 'drude', reorganization, cutoff: 106 } }],
    initial: { site: 1 },
    time: { end: 500, output_step: 2 },
    task: { type: 'dynamics' },
  };
  try {
    const { time, populations } = await run(job, { signal: stopper.signal });
    curve.setAttribute('points', time.map((t, k) => `${t},${200 * (1 - populations[k][0])}`).join(' '));
    output.value = `At ${reorganization} cm⁻¹, site 1 holds ${populations.at(-1)[0].toFixed(3)} after 500 fs.`;
  } catch (error) {
    if (!(error instanceof StoppedError)) output.value = error.message;
  }
}

slider.addEventListener('input', update);
update();
