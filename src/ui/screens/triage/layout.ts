import { type Rect, type Size, share } from "../../kit/box.js";

export const PANES = ["repos", "status", "branches", "diff", "log"] as const;
export type PaneName = (typeof PANES)[number];

/** The proportions, which dragging a border changes. */
export interface Splits {
  /** The weight of each band of panes. Side by side, Status and Branches share the band of Status. */
  heights: Record<PaneName, number>;
  /** The share of the width that Status has. */
  statusWidth: number;
}

export interface Layout {
  panes: Map<PaneName, Rect>;
  progress?: Rect;
}

const SIDE_BY_SIDE_WIDTH = 64;
const SHORT_HEIGHT = 32;
const LEAST_HEIGHT = 3;
const LEAST_WIDTH = 16;

const bandsAt = (width: number): PaneName[] =>
  PANES.filter((pane) => pane !== "branches" || width < SIDE_BY_SIDE_WIDTH);

/** A short list leaves its room to the other panes. On a short screen, Diff or Log grows while it has the focus. */
export function defaultSplits({ width, height }: Size, focus: PaneName, repoRows: number): Splits {
  const heights = { repos: 31, status: 23, branches: 23, diff: 30, log: 16 };
  if (height < SHORT_HEIGHT && (focus === "diff" || focus === "log")) heights[focus] = 80;
  const others = bandsAt(width)
    .slice(1)
    .reduce((sum, band) => sum + heights[band], 0);
  const needed = Math.max(3, repoRows) + 2;
  if (needed < height) heights.repos = Math.min(heights.repos, (others * needed) / (height - needed));
  return { heights, statusWidth: 0.5 };
}

/** The progress box gets room of its own: beside the Log where that leaves the other panes still, else below. */
export function arrange(
  { width, height }: Size,
  splits: Splits,
  zoomed: PaneName | undefined,
  scanning: boolean,
): Layout {
  const isWide = width >= SIDE_BY_SIDE_WIDTH;
  const below = scanning && (zoomed !== undefined || !isWide);
  const room = below ? height - LEAST_HEIGHT : height;
  const bands = zoomed ? [zoomed] : bandsAt(width);
  const heights = share(
    room,
    bands.map((band) => splits.heights[band]),
    LEAST_HEIGHT,
  );
  const layout: Layout = {
    panes: new Map(),
    progress: below ? { x: 0, y: room, width, height: LEAST_HEIGHT } : undefined,
  };
  let y = 0;
  for (const [at, band] of bands.entries()) {
    const rect = { x: 0, y, width, height: heights[at] ?? 0 };
    const cutAt = (left: number): Rect => {
      rect.width = left;
      return { ...rect, x: left, width: width - left };
    };
    if (band === "status" && isWide && !zoomed) {
      layout.panes.set(
        "branches",
        cutAt(Math.max(LEAST_WIDTH, Math.min(width - LEAST_WIDTH, Math.round(width * splits.statusWidth)))),
      );
    }
    if (band === "log" && scanning && !below) layout.progress = cutAt(width - Math.min(60, width >> 1));
    layout.panes.set(band, rect);
    y += rect.height;
  }
  return layout;
}

/** If the point is on a border between panes: a function that gives the splits with that border moved elsewhere. */
export function grabBorder(
  { panes }: Layout,
  splits: Splits,
  from: { x: number; y: number },
): ((to: { x: number; y: number }) => Splits) | undefined {
  const width = panes.get("repos")?.width ?? 0;
  const bands = bandsAt(width).flatMap((name) => (panes.has(name) ? [{ name, ...(panes.get(name) as Rect) }] : []));
  const isAt = (edge: number, position: number): boolean => position === edge || position === edge - 1;
  const index = bands.findIndex((band, at) => at > 0 && isAt(band.y, from.y));
  const [above, under] = [bands[index - 1], bands[index]];
  if (above && under) {
    // Weights become rows, so that the bands that the border does not touch keep their size.
    const rows = { ...splits.heights, ...Object.fromEntries([...panes].map(([name, rect]) => [name, rect.height])) };
    return ({ y }) => {
      const by = Math.max(LEAST_HEIGHT - above.height, Math.min(under.height - LEAST_HEIGHT, y - from.y));
      return { ...splits, heights: { ...rows, [above.name]: above.height + by, [under.name]: under.height - by } };
    };
  }
  const right = panes.get("branches");
  if (!right?.x || !isAt(right.x, from.x) || from.y < right.y || from.y >= right.y + right.height) return undefined;
  return ({ x }) => ({ ...splits, statusWidth: (right.x + x - from.x) / width });
}
