// What the tests do with a backend, wherever it lives. Checks take and return JSON; the tests judge the results.
import { nodeSize } from '../../src/hierarchy/equation.js';
import { largestDifference } from '../../src/math/vector.js';
import { errorOn, prepare, scenarioOf } from './scenario.js';

export const stage = (input, output, changes = {}) => ({
  op: 'stage',
  input,
  output,
  base: input,
  scale: 0,
  shift: 1,
  baseWeight: 0,
  ...changes,
});

/** The name and message of the error that a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    () => 'no error',
    (error) => `${error.name}: ${error.message}`,
  );

/** Checks that take a backend. */
export const backendChecks = {
  identity: ({ name, device, precision }) => ({ name, device, precision }),

  matchOracle: (backend, spec) => errorOn(backend, scenarioOf(spec)),

  async ignoreUnusedRegisters(backend) {
    const scenario = scenarioOf({ members: 1 });
    const [[state]] = scenario.states;
    await prepare(backend, scenario);
    for (const register of [1, 2, 3])
      await backend.write(
        register,
        0,
        state.map(() => Number.NaN),
      );
    await backend.execute([stage(0, 1, { base: 2, sum: { register: 3, keep: 0, input: 0.5, output: 0.5 } })]);
    const stored = await backend.read(0, 0);
    return [
      largestDifference(await backend.read(1, 0), stored),
      largestDifference(await backend.read(3, 0), stored),
    ].map(String);
  },

  /** Writes a range that starts and ends within nodes, and counts the wrong values in a wider one read back. */
  async wrongInRange(backend, spec) {
    const scenario = scenarioOf(spec);
    await prepare(backend, scenario);
    const wanted = await backend.read(1, 1);
    const values = wanted.slice(5, -7).map((_, k) => k);
    wanted.set(values, 5);
    await backend.write(1, 1, values, 5);
    const got = [
      ...(await backend.read(1, 1, 0, 3)),
      ...(await backend.read(1, 1, 3, 30)),
      ...(await backend.read(1, 1, 33)),
    ];
    return Math.abs(got.length - wanted.length) + got.filter((value, k) => value !== wanted[k]).length;
  },

  /** The magnitude of a register with this value, given as text, in its very last place. */
  async measureOutlier(backend, value) {
    const scenario = scenarioOf({ nodes: 301 });
    await prepare(backend, scenario);
    const values = new Float64Array(301 * nodeSize(scenario.equation));
    await backend.write(0, 1, values.fill(Number(value), -1));
    return String((await backend.execute([{ op: 'measure', register: 0 }])).magnitudes);
  },

  /** Adds 1 to a register so many times, and returns what was recorded after each. */
  async count(backend, steps) {
    await prepare(backend, { ...scenarioOf({ members: 1 }), states: [[Float64Array.of(0)], [], [Float64Array.of(1)]] });
    const program = Array.from({ length: steps }, (_, k) => [
      stage(k % 2, 1 - (k % 2), { base: 2, baseWeight: 1 }),
      { op: 'record', register: 1 - (k % 2) },
    ]);
    const empty = await backend.execute([]);
    const { records } = await backend.execute(program.flat());
    // Node 0 is the second probe.
    return [...empty.records, ...records].map((record) => record[record.length / 3]);
  },

  /** Stops a program that would take minutes from a timer, and then uses the backend again. */
  async abort(backend) {
    await prepare(backend, scenarioOf({ nodes: 5000 }));
    const program = Array.from({ length: 100_000 }, (_, k) => stage(k % 2, 1 - (k % 2)));
    const failure = await failureOf(backend.execute(program, AbortSignal.timeout(20)));
    const { records } = await backend.execute([{ op: 'record', register: 0 }]);
    return { failure, records: records.length, error: await errorOn(backend, scenarioOf({})) };
  },
};
