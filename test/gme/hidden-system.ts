import { nodeTimes } from '../../src/math/panel-row.js';
import { product, sizeOf } from '../../src/math/real-matrix.js';
import { exponential } from '../../src/math/real-matrix-solve.js';
import { panelGrid, smoothMap } from '../../src/solvers/maps/smooth-map.js';

function block(matrix, [top, bottom], [left, right]) {
  const n = sizeOf(matrix);
  const width = right - left;
  return Float64Array.from(
    { length: (bottom - top) * width },
    (_, k) => matrix[(top + Math.floor(k / width)) * n + left + (k % width)],
  );
}

/** ẏ = L y with only the first `seen` elements observed. For L = [[A, B], [E, D]] the kernel is −B exp(Dt) E. */
export function hiddenSystem(rows, seen) {
  const liouvillian = Float64Array.from(rows.flat());
  const [shown, hidden] = [
    [0, seen],
    [seen, rows.length],
  ];
  const derivative = (order, time) => {
    let full = exponential(liouvillian, time);
    for (let k = 0; k < order; k++) full = product(liouvillian, full);
    return block(full, shown, shown);
  };
  return {
    map: (time) => derivative(0, time),
    slope: (time) => derivative(1, time),
    kernel(time) {
      const inner = rows.length - seen;
      const evolved = product(exponential(block(liouvillian, hidden, hidden), time), block(liouvillian, hidden, shown));
      return product(block(liouvillian, shown, hidden), evolved, inner).map((value) => -value);
    },
    smooth(end, rate) {
      const times = [0, ...nodeTimes(end, panelGrid(end, rate).count)];
      return smoothMap(
        [0, 1, 2].map((order) => times.map((time) => derivative(order, time))),
        end,
      );
    },
  };
}

/** Two observed and three hidden elements, whose blocks do not commute. */
export const MIXED = [
  [-0.05, 1, 0.6, 0.2, 0],
  [-0.8, -0.1, 0.1, -0.5, 0.4],
  [-0.6, 0.1, -1, 3, 0],
  [0.1, 0.5, -3, -1.2, 0.3],
  [0.3, -0.4, 0, 0.2, -6],
];
