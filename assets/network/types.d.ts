// What the Network page's scripts share, and what the server sends them.

interface Place {
  id: string;
  x?: number;
  y?: number;
  zone?: boolean;
  homes?: number;
  jobs?: number;
  gate?: number;
}

interface Road {
  from: string;
  to: string;
  a: number;
  b: number;
  power?: number;
  capacity?: number;
  name?: string;
  toll?: number;
  length?: number;
  closed?: boolean;
  /** A new road has none until its edit is taken. */
  id?: string;
  /** The id of its other direction, or "" if it is known to have none. */
  reverse?: string;
  shape?: Point[];
  road_class?: string;
  street?: string;
  connector?: boolean;
}

type Pair = [from: string, to: string];
type Trip = [from: string, to: string, trips: number];
type TableName = "roads" | "places" | "trips";

/** The JSON of docs/network-files.md. It never changes: an edit makes another that shares parts. */
interface Network {
  format: string;
  format_version: number;
  name: string;
  description: string;
  toll_weight: number;
  length_weight: number;
  crs?: string;
  time_unit?: string;
  length_unit?: string;
  credit?: string;
  estimate?: { assumptions: string[]; settings: Spec };
  banned_turns?: Pair[];
  backdrop?: { kind: string; name: string; shape: Point[] }[];
  places: Place[];
  roads: Road[];
  trips: Trip[];
}

/** The index in the old list, how many items go from there, and those that take their place. */
type Splice = [at: number, count: number, items: unknown[]];

/** What turns one network into another. Setting a field to null takes it away. */
interface Difference {
  set: Spec;
  splice: Record<string, Splice[]>;
}

/** All that an equilibrium depends on. */
interface Traffic {
  net: Network;
  scale: number;
  tolls: boolean;
}

/** At most one kind of thing. */
interface Chosen {
  roads: number[];
  place?: string;
  pair?: Pair;
}

/** One entry of the history. */
interface NetworkStep extends Traffic {
  chosen: Chosen;
  /** What the edits are compared with, or null before the first. */
  before: Traffic | null;
  unit: string;
  /** The example that this is, and its sentence, until it is edited. */
  example: string;
  about: string;
  /** Steps that come from one opening share this. */
  opening: number;
}

/** The middle of the view, in the network's coordinates, and how far it is zoomed in. */
type Look = [x: number, y: number, zoom: number];

interface Opened {
  network: Network;
  roads: number[];
  pair?: Pair | null;
  about: string;
  unit: string;
  read: string[];
  notes: string[];
  adds: boolean;
}

interface RoadView {
  title: string;
  palette: "ramp" | "diverging" | "verdict";
  colors: Record<Looks["theme"], string[]>;
  values: number[];
  shades: number[];
  widths: number[];
  ticks: string[];
}

interface Frame {
  texts: Texts;
  tone: string;
  ratio: number | null;
  flows: number[] | null;
  times: number[] | null;
  meanTime: number | null;
  tolls: number[] | null;
  view: RoadView | null;
  gains: { pair: Pair; trips: string; change: string }[];
  routes: { roads: number[]; via: string; trips: string; time: string }[];
}

/** A film whose routes are lists of roads, and which has no stage yet. */
type RoadFilm = Omit<Film, "roads" | "newRoad" | "places" | "routes"> & { routes: number[][] };

interface ScanRow {
  road: number;
  verdict: string;
  change: number | null;
}

interface Scan {
  rows: ScanRow[];
  /** The roads still to try, in order. */
  todo: number[];
  total: number;
}

/** The server's limits, and the keys of the address as it read them. */
interface Given {
  keys: Texts;
  megabytes: number;
  roads: number;
  seconds: number;
  scanSeconds: number;
}

/** A road on screen: its middle line, from the edge of one place to the edge of the other. */
interface Track {
  points: Point[];
  width: number;
  /** Whether it keeps to the right, beside its other direction. */
  paired: boolean;
  /** To the right if above 0. */
  bend: number;
}

interface Disc {
  at: Point;
  radius: number;
  /** Whether trips start or end here. */
  isEnd: boolean;
  /** Whether it is large enough to have its name inside, if that is short. */
  holdsName: boolean;
}

/** Everything in pixels. Roads out of view have no track. */
interface Drawing {
  size: Point;
  tracks: (Track | null)[];
  discs: Map<string, Disc>;
  /** The length of the median road. */
  typical: number;
  /** How many places trips start or end at. A few are drawn solid. */
  ends: number;
}
