// What the host spends on each ADO of FMO before the first step.
import { WasmBackend } from '../src/engine/wasm/backend.js';
import { layOut } from '../src/hierarchy/layout.js';
import { nodePlatform } from '../src/node/platform.js';
import { siteSystem, treeOf, truncation } from '../test/support/systems.js';

export async function hostCost() {
  const system = siteSystem(7, 1);
  const rows = [];
  for (const depth of [20, 23]) {
    const times = [performance.now()];
    const tree = treeOf(system, truncation(system, depth));
    times.push(performance.now());
    const { equation } = layOut(system, 'density', tree);
    times.push(performance.now());
    const backend = new WasmBackend(nodePlatform(), 1);
    await backend.load(equation, { members: 1, probes: [0] });
    times.push(performance.now());
    await backend.dispose();
    const between = (from: number, to: number) =>
      Number(((1e3 * (times[to] - times[from])) / tree.count).toPrecision(2));
    rows.push({
      depth,
      ados: tree.count,
      tree: between(0, 1),
      equation: between(1, 2),
      tables: between(2, 3),
      'in all (at most 1)': between(0, 3),
    });
  }
  return rows;
}
