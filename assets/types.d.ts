// What the scripts share, and what the server sends them. tests/web/test_scripts.py checks the
// replies' keys against the server's.

type Point = [x: number, y: number];
type Texts = Record<string, string>;
/** The part of a figure that is in view. */
type View = [x0: number, x1: number, y0: number, y1: number];

// biome-ignore lint/suspicious/noExplicitAny: Plotly's figures are too various to type here
type Spec = Record<string, any>;

interface Figure {
  data: Spec[];
  layout: Spec;
  /** For a file, a picture that is already drawn at the layout's size. */
  svg?: SVGElement;
}

/** New traces by index under `data`, a new `firstShape`, and other layout values by path. */
type FigureEdits = Spec;

interface Looks {
  theme: "light" | "dark";
  narrow: boolean;
  touch: boolean;
}

interface Refusal {
  field: string | null;
  message: string;
  busy: boolean;
}

interface Reply<Data = unknown> {
  figures: Record<string, Figure>;
  edits: Record<string, FigureEdits>;
  texts: Texts;
  attributes: Record<string, Record<string, string | null>>;
  data: Data;
}

interface FrameData {
  link: string;
  fields: Texts;
  errors: Texts;
  kept: Texts;
  notes: Texts;
  notice: string;
  shown: Texts;
  stem: string;
}

interface CurveData {
  box?: View;
  slider?: SliderRange;
  windows?: Point[];
}

/** What Play shows: see figures/_film.py. */
interface Film {
  roads: Point[][];
  newRoad: Point[];
  places: { name: string; at: Point }[];
  routes: { points: Point[]; isNew: boolean }[];
  /** Each driver's route, in evenly spaced states from an empty new road to the equilibrium. */
  states: number[][];
  shares: number[];
  oldTimes: number[];
  newTimes: number[];
  /** Over all drivers, where several pairs keep it from following from the other two. */
  meanTimes: number[] | null;
  settled: number;
  digits: number;
  colors: Record<"old" | "new" | "road" | "ink" | "paper", string>;
}

interface WatchData {
  film?: Film;
  slider?: SliderRange;
}

interface HoverData {
  tip: string;
}

interface FileData {
  title: string | null;
  about: string[];
}

/** The words above a downloaded figure. */
interface Caption {
  title: string;
  about: string[];
}

interface ForFile extends Partial<FileData> {
  figure?: Figure;
  /** The end of the file's name. */
  name?: string;
}

interface MapData {
  progress: number;
  table: string | null;
}

interface SearchData {
  status: string;
  seconds: number | null;
  progress: number;
  bookmark: string | null;
}

interface SliderRange {
  min: number;
  max: number;
  step?: number;
}

/** Sends a request. It rejects if the server fails; what is temporary has been retried by then. */
type Send<Answer> = (request: object) => Promise<Answer | { refused: Refusal }>;

/**
 * What is still to come from the server: a change of link that the page cannot foresee, the
 * results of a link that it knows, or only figures.
 */
type Pending = "link" | "results" | "figures" | null;

/** What a page offers to the controls that all pages share. */
interface Page {
  /** Buttons with data-action, by that name. */
  actions?: Record<string, (button: HTMLElement) => void>;
  /** Buttons with data-edit or data-toggle. */
  edit?(edits: Texts): void;
  /** Buttons with data-load. */
  load?(link: string): void;
  /** A box was left, or Enter was pressed in it. */
  typed?(key: string, entered: boolean): void;
  /** The user moved a slider. All the moves of one drag have the same `gesture`. */
  slide?(key: string, value: number, gesture: number): void;
  escape?(): void;
  /** The theme or the kind of screen has changed. */
  redraw?(): void;
  /** Put what is on screen into the address and the links, whatever the server has said so far. */
  publish?(): void;
  pending?(): Pending;
  /** The start of the names of downloaded figures. */
  stem?(): string;
  /** What a download of the card `name` should have, in place of the card's own figure and title. */
  forFile?(name: string, option?: string): Promise<ForFile> | ForFile;
}

declare const Plotly: {
  react(plot: HTMLElement, data: Spec[], layout: Spec, config?: Spec): Promise<unknown>;
  relayout(plot: HTMLElement, layout: Spec): Promise<unknown>;
  toImage(figure: Figure, options: Spec): Promise<string>;
};

declare class DashRenderer {
  constructor(hooks: {
    callback_resolved(callback: { inputs: { id: unknown }[] }, result: { error?: unknown }): void;
  });
}

declare var dash_clientside: {
  set_props(id: string, props: object): void;
  [namespace: string]: unknown;
};
