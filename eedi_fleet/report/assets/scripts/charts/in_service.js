// Ships in service: their ratings, and where their CII ratings head.
import { fewNote, thinNote } from "#report/charts/doubts.js";
import {
  curveBand,
  curveTrace,
  markStyle,
  MOST_POINTS,
  ownShipMarks,
  shipMark,
  thinningNote,
  widened,
} from "#report/charts/scatter.js";
import { baselineWords, countedOfType, GRADES, partOfType, rowOf, rowsOf, run, typeWords } from "#report/data/run.js";
import { shipLabel, shipWithId } from "#report/data/ships.js";
import {
  everyYear,
  isDropped,
  ratedSize,
  ratedValue,
  ratingOf,
  shipOfYear,
  shipYears,
  typeOfYear,
} from "#report/data/years.js";
import { coordinates, logAxis, percentAxis, sizeAxis, yearAxis } from "#report/plot/axes.js";
import { GRADE_COLOURS, INK, QUIET } from "#report/plot/colours.js";
import { labelAtEnd, withLineLabels } from "#report/plot/labels.js";
import { points, uprightBars } from "#report/plot/traces.js";
import { column, evenly, highest, where } from "#report/rows.js";
import { agree, counted, inWords, number, partOf, sentences } from "#report/wording.js";

const GRADE_SYMBOLS = ["triangle-down", "diamond", "circle", "square", "triangle-up"];
const BOUNDARIES = ["boundary_ab", "boundary_bc", "boundary_cd", "boundary_de"];
const INDEX_TITLES = { eeoi: "EEOI", aer: "AER", hours: "Index" };
const SIZE_TITLES = { mean_cargo: "Mean cargo aboard", capacity: "Capacity", gross_tonnage: "Gross tonnage" };

const nPoor = (counts) => counts.n_d + counts.n_e;

/** The title of a chart that is empty because the baseline rates none of this type. */
function noRatings(type, year, baseline) {
  const key = { ship_type: type, year, baseline };
  const cause = rowOf("missing_measured_curves", key)?.reason ?? rowOf("rating_counts", key)?.main_reason;
  const none = `No ${typeWords(type)} are rated by ${baselineWords(baseline)} for ${year}`;
  return cause ? `${none}: ${inWords(cause)}` : none;
}

/** A line that is refitted each year gives the same shares every year, so its title tells the spread instead. */
function ratingsTitle(counts, curve) {
  const { ship_type: type, year, baseline } = counts;
  const { origin, base_year: baseYear, words } = run.measured[baseline];
  if (origin === "imo" || (baseYear && baseYear !== year)) {
    return `${partOfType(nPoor(counts), counts.n_rated, type)} would be rated D or E by ${words} for ${year}`;
  }
  // Rounded down, since the title says "at least".
  const spread = `${number(Math.floor((100 * curve.boundary_de) / curve.boundary_ab) / 100, 2)} times`;
  const alike = curve.e ? "size and speed" : "size";
  return `Among ${countedOfType(counts.n_rated, type)} in ${year}, the index of an E is at least ${spread} that of an A of its ${alike}`;
}

/** Older runs stored no unit, and knew only CO₂ over miles. */
function indexTitle(baseline, curve) {
  const unit = curve.index_unit ?? `g CO2/(${curve.size_unit}·nm)`;
  return `${INDEX_TITLES[run.measured[baseline].index_name]}, ${unit.replace("CO2", "CO₂").replace("m3", "m³")}`;
}

function ratingsNote(counts, curve, nDrawn, nTooSmall) {
  const { origin, base_year: baseYear, limits } = run.measured[counts.baseline];
  const nOutside = counts.n_extrapolated;
  return sentences(
    origin === "fitted" && `A rating is a rank among the ships of ${baseYear ?? "that year"}.`,
    thinNote([curve]) || fewNote(counts.n_rated),
    counts.n_not_rated && `${counted(counts.n_not_rated, "more ship")} could not be rated.`,
    nOutside && `${counted(nOutside, "rating")} ${agree(nOutside, "lies", "lie")} far outside the fitted range.`,
    curve.e && "Each ship is rated at its own speed, and the lines are drawn at a typical one.",
    nTooSmall && `Not drawn: ${counted(nTooSmall)} far smaller than the rest.`,
    thinningNote(nDrawn, counts.n_rated - nTooSmall),
    limits,
  );
}

/** A few ships with next to no cargo would squeeze the others into a corner. Gives the least size that is drawn. */
function leastSizeDrawn(sortedSizes) {
  const secondPercentile = sortedSizes[Math.floor(sortedSizes.length / 50)];
  return sortedSizes[0] < secondPercentile / 5 ? secondPercentile / 2 : 0;
}

function ratedMarks(members, drawn, baseline, sizeUnit, ship) {
  const [sizeOf, valueOf] = [(at) => ratedSize(at, baseline), (at) => ratedValue(at, baseline)];
  const describe = (at) =>
    `${shipLabel(shipOfYear(at))}: ${ratingOf(at, baseline)}, ${number(valueOf(at), 2)} at ${number(sizeOf(at))} ${sizeUnit}` +
    (isDropped(at, baseline) ? ", dropped from the fit" : "");
  const underCurves = GRADES.map((grade, gradeNo) => {
    const own = drawn.filter((at) => ratingOf(at, baseline) === grade);
    const marker = { symbol: GRADE_SYMBOLS[gradeNo], color: GRADE_COLOURS[gradeNo], ...markStyle(drawn.length) };
    return points(grade, own.map(sizeOf), own.map(valueOf), own.map(describe), marker);
  });
  const places = members.map((at) => ({ ship: shipOfYear(at), x: sizeOf(at), y: valueOf(at) }));
  const marked = where(places, { ship: shipWithId(ship) }).map((place) => shipMark(place.ship, place.x, place.y));
  return { underCurves, overCurves: [...ownShipMarks(places), ...marked] };
}

export function ratingsChart({ type, year, rated_by: baseline, ship }, width) {
  const { size_name: sizeName, title, origin } = run.measured[baseline];
  const key = { ship_type: type, year, baseline };
  const [curve, counts] = [rowOf("measured_baselines", key), rowOf("rating_counts", key)];
  if (!counts?.n_rated) return { title: noRatings(type, year, baseline) };

  const members = everyYear
    .filter((at) => shipYears.year[at] === year && typeOfYear(at) === type && GRADES.includes(ratingOf(at, baseline)))
    .sort((first, second) => ratedSize(first, baseline) - ratedSize(second, baseline));
  const leastSize = leastSizeDrawn(members.map((at) => ratedSize(at, baseline)));
  const inFrame = members.filter((at) => ratedSize(at, baseline) >= leastSize);
  const drawn = evenly(inFrame, MOST_POINTS);
  const sizeUnit = curve.size_unit.replace("m3", "m³");
  const { underCurves, overCurves } = ratedMarks(members, drawn, baseline, sizeUnit, ship);

  const pieces = [widened(rowsOf("measured_curve_points", key).filter((row) => row.size >= leastSize))];
  const lineName = origin === "imo" ? `Limit for ${year}` : title;
  const middleLine = curveTrace(lineName, pieces, "required_value", { colour: INK });
  const boundaries = BOUNDARIES.map((field, at) =>
    curveTrace(`${GRADES[at]} to ${GRADES[at + 1]}`, pieces, field, { colour: QUIET, width: 0.8, dash: "dot" }),
  );
  const labels = [labelAtEnd(middleLine, lineName), ...boundaries.map((trace) => labelAtEnd(trace, trace.name))];
  const traces = [...underCurves, ...curveBand(pieces, INK), middleLine, ...boundaries, ...overCurves];
  const layout = {
    height: 420,
    xaxis: sizeAxis(`${SIZE_TITLES[sizeName]} (${sizeUnit})`, coordinates(traces, "x"), width),
    yaxis: logAxis(indexTitle(baseline, curve), coordinates(traces, "y")),
  };
  return {
    title: ratingsTitle(counts, curve),
    traces,
    layout: withLineLabels(layout, labels, width),
    note: ratingsNote(counts, curve, drawn.length, members.length - inFrame.length),
  };
}

function gradeBars(rows, grade, colour) {
  const counts = column(rows, `n_${grade.toLowerCase()}`);
  const shares = rows.map((row, at) => (100 * counts[at]) / row.n_rated);
  const texts = rows.map((row, at) => `${row.year}: ${partOf(counts[at], row.n_rated)} rated ${grade}`);
  return {
    ...uprightBars(grade, column(rows, "year"), shares, texts),
    marker: { color: colour, line: { color: "white", width: 1 } },
    text: shares.map((pct, at) => (pct > 0 && at === shares.indexOf(highest(shares)) ? grade : "")),
    textposition: "inside",
    insidetextanchor: "middle",
    textangle: 0,
  };
}

/** It follows the ships of the latest rated year, so that its first count is that of the chart of ratings. */
export function outlookChart({ type }) {
  const rows = rowsOf("latest_outlook", { ship_type: type });
  if (!rows.length) return { title: `No ${typeWords(type)} have a CII rating` };
  const [first, last] = [rows[0], rows.at(-1)];
  const before = first.year < last.year ? `, against ${number(nPoor(first))} in ${first.year}` : "";
  const poor = `${number(nPoor(last))} of ${countedOfType(last.n_rated, type)}`;
  return {
    title: `Unchanged, ${poor} would be rated D or E in ${last.year}${before}`,
    note: sentences(`These are the ships rated for ${first.from_year}.`, fewNote(last.n_rated)),
    traces: GRADES.map((grade, at) => gradeBars(rows, grade, GRADE_COLOURS[at])),
    layout: {
      height: 250,
      showlegend: false,
      barmode: "stack",
      xaxis: yearAxis("", column(rows, "year")),
      yaxis: percentAxis("Rated ships", { range: [0, 100] }),
      margin: { b: 24 },
    },
  };
}
