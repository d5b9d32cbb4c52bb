/** The translations of a periodic lattice. Each is named by the site that it takes to site 0. */
export class Translations {
  readonly #across: number;
  readonly #sites: number;

  /** `shape` is [N] or [Nx, Ny], with site (x, y) at x·Ny + y. */
  constructor([along, across = 1]: number[]) {
    this.#across = across;
    this.#sites = along * across;
  }

  moved(site: number, origin: number): number {
    const borrow = site % this.#across < origin % this.#across ? this.#across : 0;
    return (site - origin + borrow + this.#sites) % this.#sites;
  }

  /** The translation of a cluster that stands for all of them, ascending, and every origin that leads to it. */
  representative(cluster: number[]): { sites: number[]; origins: number[] } {
    let best: { sites: number[]; origins: number[] } | undefined;
    for (const origin of cluster) {
      const sites = cluster.map((site) => this.moved(site, origin)).sort((a, b) => a - b);
      const order = best ? firstDifference(sites, best.sites) : -1;
      if (order < 0) best = { sites, origins: [origin] };
      else if (order === 0) best?.origins.push(origin);
    }
    return best ?? { sites: [], origins: [0] };
  }
}

function firstDifference(a: number[], b: number[]): number {
  const at = a.findIndex((site, k) => site !== b[k]);
  return at < 0 ? 0 : a[at] - b[at];
}
