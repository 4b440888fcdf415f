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
  /** Whether the user edited it or brought its files, and so would want it listed. */
  isOwn: boolean;
}

/**
 * A step that Undo or Redo leads to. It has the change from its neighbour towards the present,
 * or its whole network if that neighbour is of another opening.
 */
interface Entry extends Omit<NetworkStep, "net"> {
  change?: Difference;
  net?: Network;
}

/** What long work found. See model/results.js. */
interface Result {
  /** Its kind, traffic and options together. */
  name: string;
  kind: string;
  /** What else it depends on, such as the way of closing roads. */
  options: string;
  opening: number;
  traffic: Traffic;
  // biome-ignore lint/suspicious/noExplicitAny: each kind has a type of its own
  value: any;
  /** Grows as the work goes on. */
  progress: number;
  /** Whether it is saved. What takes a moment to work out again is not. */
  lasts: boolean;
  time: number;
}

/** One network with its history, results and view: a row of Your networks. */
interface Work {
  past: Entry[];
  step: NetworkStep;
  future: Entry[];
  results: Result[];
  show: string;
  look: Look | null;
}

/** The middle of the view, in the network's coordinates, and how far it is zoomed in. */
type Look = [x: number, y: number, zoom: number];

interface Opened {
  network: Network;
  roads: number[];
  pair?: Pair | null;
  about: string;
  read: string[];
  notes: string[];
  account?: { lines: string[] };
  /** Whether its streets came from OpenStreetMap. */
  isExtract?: boolean;
}

/** Files, and what the user has said about them. */
interface Batch {
  files: { name: string; bytes: ArrayBuffer }[];
  options: Texts;
  /** The number of a column for each "file:role", or "" if no column has that role. */
  columns: Texts;
  /** The street defaults that the user typed, which one of the files holds too. */
  defaults?: Given["defaults"];
}

/** What a batch would become, or why nothing. */
interface Reading extends Partial<Opened> {
  problem?: string;
  unknown?: UnknownTable;
  /** The network that they were tried on, if they have no roads. */
  onto?: Network;
}

/** As `unknown` in io/_network/header.py writes it. */
interface UnknownTable {
  file: string;
  has_header: boolean;
  header: string[];
  rows: string[][];
  matched: Record<string, number>;
  layouts: { holds: string; needs: string[]; optional: string[] }[];
}

/** Files open as a new network, add to the open one, or replace its roads. */
type Way = "open" | "add" | "replace";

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
  canWatch?: boolean;
  gains: { pair: Pair; names: Pair; trips: string; change: string }[];
  routes: { roads: number[]; via: string; trips: string; time: string }[];
}

/** A film whose routes are lists of roads, and which has no stage yet. */
type RoadFilm = Omit<Film, "roads" | "newRoad" | "places" | "routes"> & { routes: number[][] };

interface ScanRow {
  roads: number[];
  verdict: string;
  change: number | null;
}

/** A closure that saves time. */
interface Finding {
  roads: number[];
  label: string;
  change: number;
  rating: string;
  /** A sentence on its tests. */
  sure: string;
}

/** `Study.saved` in Python. Its two lists only grow. */
interface SavedStudy extends Spec {
  rows: unknown[];
  trials: unknown[];
}

interface Scan {
  rows: ScanRow[];
  /** In the order of the report. */
  findings: Finding[];
  total: number;
  /** How many closures and tests are done, and how many are known to be needed. */
  steps: Point;
  untried: number;
  connectors: number;
  /** Whether the user asked for it, so that its findings are tested. */
  isRated: boolean;
  saved: SavedStudy | null;
  /** The rows of a scan that version 1.1 stored. It has no `saved`. */
  stored?: Spec[];
}

/** The server's limits, and the keys of the address as it read them. */
interface Given {
  keys: Texts;
  megabytes: number;
  roads: number;
  seconds: number;
  scanSeconds: number;
  /** The help for each option on how to read files. */
  options: Texts;
  /** The values of each class of street. */
  defaults: Record<string, Record<string, number>>;
}

/** A road on the ground, in the network's coordinates. Lengths are in units of y. */
interface Course {
  points: Point[];
  box: View;
  length: number;
  /** To the right if above 0. */
  bend: number;
  /** The index of its other direction, or −1. */
  back: number;
  /** How wide its class is drawn. */
  weight: number;
}

interface Plan {
  /** Only their ends, names, shapes and classes are up to date. */
  roads: Road[];
  positions: Map<string, Point>;
  crs: string;
  /** Null for a road with an end that has no position yet. */
  courses: (Course | null)[];
  /** The length of the median road. */
  typical: number;
  /** Whether it is drawn as a street map. If not, it is a diagram of arrows. */
  isMap: boolean;
  /** The places that have a road. */
  linked: Set<string>;
}

type Proposed = Pick<Road, "from" | "to" | "shape">;

/** What a panel lays over the map, with `canvas.overlay`. Roads are indices in the network. */
interface Overlay {
  /** To highlight. */
  roads?: number[];
  /** Harmful closures, worst first, to colour and number in place of the scan's. */
  ranked?: number[][];
  /** Each road's change in flow, to show in place of the view, and its title in the legend. */
  change?: number[];
  title?: string;
  /** Roads that might be built. */
  proposed?: Proposed[];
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
  /** The ground in view and just beyond, in the network's coordinates. */
  view: View;
  tracks: (Track | null)[];
  inView: number[];
  discs: Map<string, Disc>;
  /** The length of the median road. */
  typical: number;
  /** How many places trips start or end at. A few are drawn solid. */
  ends: number;
}
