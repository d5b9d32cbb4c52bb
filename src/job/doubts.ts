// Tables that are valid, but are unlikely to be what the user meant.
import { shapeOf } from '../bath/densities/catalogue.js';
import type { Table } from '../bath/densities/definition.js';
import { entriesOf, realDiagonalOf } from '../math/complex-matrix.js';
import type { Model } from '../model/model.js';

/** A table that ends above this share of its peak has been cut short. */
const STILL_LARGE = 0.05;
/** Frequencies further than this factor from the system's are in doubt. An electronvolt is 8,066 cm⁻¹. */
const FAR = 200;
/** The range of λ over the table's typical frequency that raises no doubt. */
const USUAL_COUPLING = [2e-4, 200];
const OTHER_UNIT =
  'in another unit, such as atomic units or eV? If so, name it in the file’s heading, or as units beside file';

export function tableWarnings(model: Model): string[] {
  return model.baths.flatMap(({ densities, temperature }, index) =>
    densities
      .filter((density) => density.type === 'table')
      .flatMap((table) => [cutShort(table, model), unitDoubt(table, temperature, model)])
      .flatMap((doubt) => (doubt ? `The table of baths.${index} ${doubt}.` : [])),
  );
}

function energyText(value: number, { units }: Model): string {
  return `${Number((value / units.energy).toPrecision(3))}${units.names === 'natural' ? '' : ` ${units.names.energy}`}`;
}

function cutShort({ frequency, density }: Table, model: Model): string | undefined {
  const share = density[density.length - 1] / density.reduce((most, value) => Math.max(most, value));
  if (!(share > STILL_LARGE)) return undefined;
  const end = energyText(frequency[frequency.length - 1], model);
  return `stops at ω = ${end}, where J is still ${Math.round(100 * share)}% of its peak. J is taken as 0 beyond: extend the table if it was cut short`;
}

function unitDoubt(table: Table, temperature: number, model: Model): string | undefined {
  if (model.units.names === 'natural') return undefined;
  const { reach, slowest, typical, reorganization } = shapeOf(table);
  const levels = realDiagonalOf(model.hamiltonian);
  const spread = Math.max(...levels) - Math.min(...levels);
  const hopping = entriesOf(model.hamiltonian).reduce(
    (most, { row, column, re, im }) => (row === column ? most : Math.max(most, Math.hypot(re, im))),
    0,
  );
  // The spread may be an optical gap, beside which any bath is slow.
  const scale = Math.max(temperature, hopping) || spread;
  const doubt = `while kT and the system's energies are of order ${energyText(scale, model)}. Is it ${OTHER_UNIT}`;
  if (reach < scale / FAR) return `ends at ω = ${energyText(reach, model)}, ${doubt}`;
  if (scale > 0 && slowest > FAR * Math.max(scale, spread))
    return `lies above ω = ${energyText(slowest, model)}, ${doubt}`;
  const coupling = reorganization / typical;
  if (coupling === 0 || (coupling > USUAL_COUPLING[0] && coupling < USUAL_COUPLING[1])) return undefined;
  return `gives λ = ${energyText(reorganization, model)} at frequencies near ${energyText(typical, model)}. Is J ${OTHER_UNIT}`;
}
