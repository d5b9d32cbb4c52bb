/** The limits on input. Each is checked before anything of that size is allocated. */
export const LIMITS = {
  /** Bytes in a job file. */
  jobBytes: 64 * 2 ** 20,
  /** Characters in a job that is not plain JSON; the YAML parser is some hundred times slower. */
  yamlCharacters: 2 ** 20,
  /** Bytes in a table or array file, and in the unpacked contents of an NPZ archive. */
  dataBytes: 256 * 2 ** 20,
  /** Characters in one line of a text table. */
  lineCharacters: 1_000_000,
  tableRows: 1_000_001,
  /** Cells in a text table. */
  tableCells: 20_000_000,
  /** Arrays in an NPZ archive or a JSON file. */
  arrays: 1000,
  /** Levels of lists and mappings in YAML or JSON, and axes of an array. */
  nesting: 32,
  yamlAliases: 1000,
  /** Numbers and words in a job, with aliases expanded and files read. */
  jobValues: 10_000_000,
  /** The size of any number in a job, so that products of a few do not overflow. */
  magnitude: 1e50,
  sites: 1000,
  labelCharacters: 60,
  latticeSites: 2500,
  /** Entries in each of `baths`, `lindblad`, `system.drive` and a sum of spectral densities. */
  listEntries: 10_000,
  /** Their Fock space has 2⁹ states. */
  orbitals: 9,
  expansionTerms: 200,
  givenExponents: 500,
  densityPoints: 1_000_000,
  outputPoints: 1_000_001,
  /** Output points × sites², in a `dynamics` result. */
  resultElements: 30_000_000,
  /** `time.end` ÷ `time.step`. */
  steps: 1e10,
} as const;
