import peaksSource from '../../../shaders/webgl/peaks.glsl?raw';
import { bestRate, PEAK, type Peaks, peakInput } from '../gpu/peaks.js';
import { Context } from './context.js';
import { Program } from './programs.js';
import { Textures } from './textures.js';

/** The bandwidth and arithmetic peak of the GPU behind WebGL2; undefined when there is none. */
export async function measurePeaks(): Promise<Peaks | undefined> {
  const context = await Context.open(true);
  if (!context) return undefined;
  try {
    const program = new Program(context, 'peak', peaksSource);
    const length = PEAK.arrayBytes / 4;
    const textures = new Textures(context, length, 2 * PEAK.arrayBytes);
    let [source, target] = [textures.reals(peakInput()), textures.reals(length)];
    const rate = (work: number, fragments: number, rounds: number, factor: number) =>
      bestRate(work, async (repeats) => {
        const rows = { first: 0, count: textures.rowsFor(fragments) };
        for (let k = 0; k < repeats; k++) {
          program.draw({ target, rows, textures: { source }, values: [rounds, factor] });
          // A tiled GPU skips a draw that the next one covers, unless that one reads it.
          [source, target] = [target, source];
        }
        await context.finished();
        context.check();
      });
    const flops = PEAK.threads * PEAK.rounds * PEAK.flopsPerRound;
    return {
      bytesPerSecond: await rate(2 * PEAK.arrayBytes, length, 0, 1),
      flopsPerSecond: await rate(flops, PEAK.threads, PEAK.rounds, PEAK.factor),
    };
  } finally {
    await context.close();
  }
}
