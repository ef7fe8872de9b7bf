// How well each baseline describes the ships of one type.
import { isThin, roroNote } from "#report/charts/doubts.js";
import { baselineTitle, baselineWords, LAST_PHASE, rowsOf, run, typeWords, WHOLE_TYPE } from "#report/data/run.js";
import { percentAxis } from "#report/plot/axes.js";
import { BLUE, VERMILION } from "#report/plot/colours.js";
import { baselineRows, rowLayout } from "#report/plot/layout.js";
import { points, rule, whiskers } from "#report/plot/traces.js";
import { ascending, column, known, where } from "#report/rows.js";
import { capital, counted, finePercent, listed, number, percent, sentences, withInterval } from "#report/wording.js";

const STANDINGS = [
  { name: "Best, or tied with it", tied: true, marker: { color: BLUE, size: 12 } },
  { name: "Worse", tied: false, marker: { symbol: "x", color: VERMILION, size: 10 } },
  // The first release did not test for a tie.
  { name: "Error", tied: null, marker: { color: BLUE, size: 12 } },
];
const MOST_NAMED = 3;

const errorPct = (row) => 100 * (row.cv_error ?? row.cv_rmse);

/** A surface whose speed exponent is clearly negative fits well only because the index is divided by speed. */
const followsOwnArithmetic = (type, baseline) =>
  rowsOf("baselines", { ship_type: type, baseline }).some((curve) => curve.e_sign === "negative");

const hasOnlyThinCurves = (type, baseline) => rowsOf("baselines", { ship_type: type, baseline }).every(isThin);

function fitTitle(rows, type) {
  const words = typeWords(type);
  const best = capital(baselineWords(rows[0].baseline));
  const tied = column(where(rows, { tied_with_best: true }), "baseline");
  if (!known(rows[0].tied_with_best)) return `${best} has the lowest error for ${words}, but the lead is untested`;
  if (rows.some(({ baseline }) => hasOnlyThinCurves(type, baseline))) {
    return `There are too few distinct designs of ${words} to say which formula fits best`;
  }
  if (followsOwnArithmetic(type, rows[0].baseline)) {
    return `${best} has the lowest error for ${words}, but only by following the index's own division by speed`;
  }
  if (tied.length === 1) return `${best} describes ${words} best, by more than chance`;
  if (tied.length === rows.length) {
    return `For ${words}, the data cannot choose between the ${rows.length} formulas, which are tied`;
  }
  const which =
    tied.length > MOST_NAMED ? `${tied.length} of ${rows.length} formulas` : listed(tied.map(baselineWords));
  return `For ${words}, ${which} are tied for best`;
}

/** The freely fitted speed exponent, and beside it the one that allows for rounded speeds. */
function exponentNote(type, baselines) {
  const curves = rowsOf("baselines", { ship_type: type, fit_group: WHOLE_TYPE });
  const curve = curves.find((row) => baselines.includes(row.baseline) && row.e_low < row.e_high);
  if (!curve) return "";
  const exponent = (name) => withInterval(curve, name, (value) => number(value, 2));
  const fitted = `The fitted speed exponent is ${exponent("e")}`;
  if (!known(curve.e_unrounded)) return `${fitted}.`;
  return `${fitted}, or ${exponent("e_unrounded")} allowing for speeds rounded to ${curve.speed_step_kn} kn.`;
}

function fitNote(rows, type) {
  const baselines = column(rows, "baseline");
  const nOutside = Math.max(
    0,
    ...column(rowsOf("phase_counts", { ship_type: type, phase: LAST_PHASE }), "n_extrapolated"),
  );
  const isBeatenAndPublished = (row) => row.tied_with_best === false && run.baselines[row.baseline].origin !== "fitted";
  return sentences(
    `Scored on the same ${counted(rows[0].n_scored ?? rows[0].n_ships)}.`,
    exponentNote(type, baselines),
    !baselines.some((baseline) => run.baselines[baseline].uses_speed) && "No formula with speed in it was scored.",
    rows.some((row) => row.e_ruled_out) && "A form outside that interval counts as worse.",
    rows.some(isBeatenAndPublished) && "A published line also misses by its level.",
    roroNote(type, baselines),
    nOutside && `A fitted curve is scored on ${counted(nOutside)} well outside its fitted sizes or speeds.`,
  );
}

export function fitChart({ type, baseline }, width) {
  const { index_name, index_words } = run.baselines[baseline];
  const scored = rowsOf("comparison", { ship_type: type, index_name }).filter((row) => known(row.cv_rmse));
  if (scored.length < 2) {
    return { title: `Fewer than two baselines of ${index_words} can be scored on ${typeWords(type)}` };
  }
  const rows = ascending(scored, "rank");
  const marks = STANDINGS.map(({ name, tied, marker }) => {
    const own = where(rows, { tied_with_best: tied });
    const texts = own.map((row) => `${baselineTitle(row.baseline)}: ${percent(errorPct(row), 2)}`);
    return points(
      name,
      own.map(errorPct),
      own.map((row) => rows.indexOf(row)),
      texts,
      marker,
    );
  });
  const bestPct = errorPct(rows[0]);
  const fromBest = (gap) => (known(gap) ? bestPct + 100 * gap : null);
  const ends = rows.map((row, at) => (at ? [row.gap_to_best_low, row.gap_to_best_high].map(fromBest) : [null, null]));
  const remarks = rows.map((row) => finePercent(errorPct(row)));
  const xaxis = percentAxis("Typical error in a ship's index");
  return {
    title: fitTitle(rows, type),
    traces: [...whiskers("Interval of its gap to the best", ends), ...marks.filter((trace) => trace.x.length)],
    layout: rowLayout({ ...baselineRows(rows, baseline), remarks, width }, xaxis, { shapes: [rule(bestPct)] }),
    note: fitNote(rows, type),
  };
}
