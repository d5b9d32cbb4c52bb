// With the magnetic dipoles m_n = r_n × d_n and G_mn = ⟨σ_m⁻(t) σ_n⁺(0)⟩, the circular dichroism is
//
//     Σ_mn (r_m − r_n)·(d_m × d_n) G_mn = Σ_mn (m_m·d_n + d_m·m_n) G_mn.
import { vectorsOf } from '../../job/lists.js';
import type { TaskSetting } from '../../run/task.js';
import { dipoleStrength, dipolesOf, polarisations } from '../../solvers/spectra/dipoles.js';
import type { AbsorptionSpec } from './schema.js';

/**
 * The magnetic dipoles along each direction that has electric ones, scaled to Σ|m|² = 1, and the product of the two
 * kinds' sizes. There are none without `centers`.
 */
export function magneticDipoles(setting: TaskSetting<AbsorptionSpec>): { directions: number[][]; scale: number } {
  if (!setting.spec.centers) return { directions: [], scale: 0 };
  const dipoles = dipolesOf(setting);
  const centers = vectorsOf(setting.spec.centers, 'task.centers', dipoles.length);
  // The sum does not depend on the origin, and loses the fewest digits with the origin in the middle.
  const middle = [0, 1, 2].map((axis) => centers.reduce((sum, center) => sum + center[axis], 0) / centers.length);
  const moments = dipoles.map(([x, y, z], site) => {
    const [a, b, c] = centers[site].map((value, axis) => value - middle[axis]);
    return [b * z - c * y, c * x - a * z, a * y - b * x];
  });
  const size = Math.sqrt(dipoleStrength(moments));
  return {
    directions: polarisations(dipoles, moments).map((along) => along.map((value) => value / (size || 1))),
    scale: size * Math.sqrt(dipoleStrength(dipoles)),
  };
}
