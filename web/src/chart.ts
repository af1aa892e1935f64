// The curve of the best value against the budget or the target.

import { byId, el, redraw, svg } from "./dom";
import type { Curve, Point } from "./protocol";
import { isOutdated, roleAmount, roleTitle, type State } from "./state";

const height = 230;
const margin = { left: 48, right: 16, top: 22, bottom: 26 };
const compact = new Intl.NumberFormat(undefined, { notation: "compact", maximumSignificantDigits: 4 });

/** Returns round numbers from low to high, about so many of them. */
function ticks(low: number, high: number, wanted: number): number[] {
  const rough = (high - low) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step + 0); // + 0 makes -0 a 0
}

function scale(low: number, high: number, from: number, to: number): (n: number) => number {
  return (n) => from + (n - low) / (high - low) * (to - from);
}

/** Returns the corners of the line. A step holds up to the next point, or for a target down to the one before. */
function corners(curve: Curve, points: Point[], isTarget: boolean): [number, number][] {
  return points.flatMap(({ x, y }, i): [number, number][] => {
    if (!curve.steps) {
      return [[x, y]];
    }
    return isTarget ? [[points[i - 1]?.x ?? curve.from, y], [x, y]] : [[x, y], [points[i + 1]?.x ?? curve.to, y]];
  });
}

function plot(state: State, curve: Curve, points: Point[], width: number): Node[] {
  const isTarget = state.answer?.goal === "cover";
  const low = Math.min(0, ...points.map((point) => point.y));
  const high = Math.max(0, ...points.map((point) => point.y)) || 1;
  const bottom = height - margin.bottom;
  const x = scale(curve.from, curve.to, margin.left, width - margin.right);
  const y = scale(low, high, bottom, margin.top);
  const line = corners(curve, points, isTarget).map(([a, b]) => [x(a), y(b)]);
  const area = [[line[0]?.[0], bottom], ...line, [line.at(-1)?.[0], bottom]];
  const marker = svg("circle", { r: 5, class: "marker" });
  const readout = el("p", { id: "readout", class: "hint" });
  const given = x(curve.given);
  const chart = svg("svg", {
    id: "chart", viewBox: `0 0 ${String(width)} ${String(height)}`, tabindex: 0, role: "slider", "aria-valuemin": 0, "aria-valuemax": points.length - 1,
    "aria-label": `Chart of the best ${roleTitle(state, "value") || "number of rows"} against ${roleTitle(state, "weight")}. The arrow keys read its points.`,
  },
  ...ticks(low, high, 5).flatMap((tick) => [
    svg("line", { class: "rule-line", x1: margin.left, x2: width - margin.right, y1: y(tick), y2: y(tick) }),
    svg("text", { x: margin.left - 8, y: y(tick) + 4, "text-anchor": "end" }, compact.format(tick)),
  ]),
  ...ticks(curve.from, curve.to, width / 80).map((tick) => svg("text", { x: x(tick), y: height - 6, "text-anchor": "middle" }, compact.format(tick))),
  svg("polygon", { class: "area", points: area.join(" ") }),
  svg("polyline", { class: "curve", points: line.join(" ") }),
  svg("line", { class: "given", x1: given, x2: given, y1: margin.top - 4, y2: bottom }),
  svg("text", { x: Math.min(given, width - 40), y: 12, "text-anchor": "middle" }, isTarget ? "your target" : "your budget"),
  marker);

  let current = 0;
  const read = (index: number) => {
    current = Math.max(0, Math.min(index, points.length - 1));
    const point = points[current];
    if (!point) {
      return;
    }
    const [capacity, value] = [roleAmount(state, "weight", point.capacity), roleAmount(state, "value", point.value)];
    const text = isTarget ? `Reaching ${capacity} takes ${value}.` : `A budget of ${capacity} gives ${value}.`;
    marker.setAttribute("transform", `translate(${String(x(point.x))} ${String(y(point.y))})`);
    readout.textContent = text + (curve.isProven ? "" : " Some points are the best found in a short time, and not proven.");
    chart.ariaValueNow = String(current);
    chart.ariaValueText = text;
  };
  const nearest = (pixel: number) => {
    const distances = points.map((point) => Math.abs(x(point.x) - pixel));
    return distances.indexOf(Math.min(...distances));
  };
  read(isTarget ? points.findIndex((point) => point.x >= curve.given) : points.findLastIndex((point) => point.x <= curve.given));
  chart.onpointermove = (event) => { read(nearest(event.clientX - chart.getBoundingClientRect().left)); };
  chart.onkeydown = (event) => {
    const moves: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -Infinity, End: Infinity };
    const move = moves[event.key];
    if (move !== undefined) {
      event.preventDefault();
      read(current + move);
    }
  };
  return [chart, readout];
}

let drawn: { curve?: Curve; width?: number } = {};

export function drawChart(state: State): void {
  const { curve } = state;
  const points = curve?.points ?? [];
  const isShown = curve !== undefined && points.length > 0 && curve.to > curve.from;
  byId("curve").hidden = !isShown;
  byId("curve").classList.toggle("outdated", isOutdated(state) || state.phase !== "done");
  const width = byId("plot").clientWidth;
  if (isShown && (curve !== drawn.curve || width !== drawn.width)) {
    drawn = { curve, width };
    byId("curve-title").textContent = state.answer?.goal === "cover" ? "What another target would take" : "What another budget would give";
    redraw(byId("plot"), ...plot(state, curve, points, width));
  }
}
