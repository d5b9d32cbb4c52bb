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
  /** For maps: from the paper to the strongest colour, and from blue through the paper to red. */
  sequential: string[];
  diverging: string[];
}

export const LIGHT: Theme = {
  paper: '#ffffff',
  ink: '#1b2027',
  faint: '#5d6672',
  grid: '#e9ecef',
  colours: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#30343a', '#882255', '#999933'],
  ramp: ['#440154', '#3b528b', '#21918c', '#5ec962', '#dcc81e'],
  sequential: ['#ffffff', '#fde7a0', '#f9a242', '#d9483f', '#86216b', '#1d0c45'],
  diverging: ['#0a3470', '#2f79b5', '#9ac8e0', '#ffffff', '#f6b191', '#cc4c3e', '#6d0a20'],
};

export const DARK: Theme = {
  paper: '#171b21',
  ink: '#e4e8ed',
  faint: '#9aa4b1',
  grid: '#272d36',
  colours: ['#3d9be0', '#f0762b', '#1fbf92', '#e08fbd', '#f2c230', '#9bd7fa', '#e4e8ed', '#b8558a', '#aaaa44'],
  ramp: ['#8a5cc2', '#4f7fc4', '#26a8a2', '#6fd672', '#fde725'],
  sequential: ['#171b21', '#4a1a6e', '#a12c62', '#e5602e', '#f9b32f', '#fcfdbf'],
  diverging: ['#c4e6ff', '#4fa3e3', '#235789', '#171b21', '#8a3226', '#ea7550', '#ffdcc2'],
};

/** The colour of each of `count` curves. */
export function palette({ colours, ramp }: Theme, count: number): (index: number) => string {
  if (count <= colours.length) return (index) => colours[index];
  const colourAt = gradient(ramp);
  return (index) => colourAt(index / (count - 1));
}

/** The colour, as `rgb(r, g, b)`, at a place from 0 to 1 along evenly spaced stops. */
export function gradient(stops: string[]): (place: number) => string {
  const places = stops.map((_, k) => k / (stops.length - 1));
  return scaleLinear(places, stops).clamp(true);
}
