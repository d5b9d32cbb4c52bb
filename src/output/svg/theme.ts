import { scaleLinear } from 'd3-scale';

export interface Theme {
  paper: string;
  ink: string;
  faint: string;
  grid: string;
  /** Told apart under every common kind of colour blindness: Okabe and Ito's colours, then two of Tol's. */
  colours: string[];
  /** For more curves than that: steadily changing lightness, after viridis. */
  ramp: string[];
}

export const LIGHT: Theme = {
  paper: '#ffffff',
  ink: '#1b2027',
  faint: '#5d6672',
  grid: '#e9ecef',
  colours: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#30343a', '#882255', '#999933'],
  ramp: ['#440154', '#3b528b', '#21918c', '#5ec962', '#dcc81e'],
};

export const DARK: Theme = {
  paper: '#171b21',
  ink: '#e4e8ed',
  faint: '#9aa4b1',
  grid: '#272d36',
  colours: ['#3d9be0', '#f0762b', '#1fbf92', '#e08fbd', '#f2c230', '#9bd7fa', '#e4e8ed', '#b8558a', '#aaaa44'],
  ramp: ['#8a5cc2', '#4f7fc4', '#26a8a2', '#6fd672', '#fde725'],
};

/** The colour of each of `count` curves. */
export function palette({ colours, ramp }: Theme, count: number): (index: number) => string {
  if (count <= colours.length) return (index) => colours[index];
  const stops = ramp.map((_, k) => (k * (count - 1)) / (ramp.length - 1));
  return scaleLinear(stops, ramp);
}
