// Who fails: the phase that binds them, and every phase.
import { shipCounts } from "#report/charts/coverage.js";
import { ANY_AGE, certifiedNote, extrapolationNote, fewNote, noVerdicts, roroNote } from "#report/charts/doubts.js";
import { isJudged, resultOf } from "#report/data/results.js";
import {
  baselineWords,
  countedOfType,
  LAST_PHASE,
  partOfType,
  rowsOf,
  run,
  typeTitle,
  typeWords,
  views,
} from "#report/data/run.js";
import { everyShip, heldShipsNote, typeOf } from "#report/data/ships.js";
import { percentAxis, shareAxis } from "#report/plot/axes.js";
import { BLUE, PALE, VERMILION } from "#report/plot/colours.js";
import { baselineRows, rowLayout } from "#report/plot/layout.js";
import { bars, estimates, rule, whiskers } from "#report/plot/traces.js";
import {
  ascending,
  column,
  descending,
  distinct,
  grouped,
  known,
  largest,
  smallest,
  total,
  where,
} from "#report/rows.js";
import { agree, counted, listed, number, partOf, percent, sentences, share } from "#report/wording.js";

const BASES = ["certified", "estimated"];

const failingText = (row) => partOf(row.n_failing, row.n_assessed);
const summed = (rows) => ({ n_failing: total(rows, "n_failing"), n_assessed: total(rows, "n_assessed") });
const assessed = (rows) => rows.filter((row) => row.n_assessed);

/** The share that fails, or with `end` one end of its interval. */
export const failingPct = (row, end = "") =>
  known(row[`n_failing${end}`]) ? (100 * row[`n_failing${end}`]) / row.n_assessed : null;

/** For each row, the share that fails, with its interval and its counts. */
function failureBars(rows, labelling, width) {
  const texts = rows.map((row, at) => `${labelling.labels[at]}: ${failingText(row)} fail`);
  const failing = rows.map((row) => failingPct(row));
  const passing = failing.map((pct) => 100 - pct);
  const ends = rows.map((row) => [failingPct(row, "_low"), failingPct(row, "_high")]);
  const xaxis = shareAxis("Share of the assessed ships", width);
  return {
    traces: [
      bars("Fail", failing, texts, VERMILION),
      bars("Pass", passing, texts, PALE),
      ...whiskers(`${run.confidence} interval`, ends),
    ],
    layout: rowLayout({ ...labelling, remarks: rows.map(failingText), width }, xaxis),
  };
}

/** Bars of `own_verdicts` for each value of a column. Certified and estimated ships are never added up in one. */
function ownVerdictBars(rows, name, labelOf, width) {
  const isMixed = distinct(column(rows, "index_basis")).length > 1;
  const groups = [...grouped(rows, name)].flatMap(([value, own]) =>
    BASES.map((basis) => ({
      label: isMixed ? `${labelOf(value)}, ${basis}` : labelOf(value),
      ...summed(where(own, { index_basis: basis })),
    })),
  );
  return failureBars(assessed(groups), { labels: column(assessed(groups), "label") }, width);
}

/** The quantile of ascending values, interpolated between the two nearest. */
function quantile(values, fraction) {
  const place = fraction * (values.length - 1);
  const [below, above] = [values[Math.floor(place)], values[Math.ceil(place)]];
  return below + (place % 1) * (above - below);
}

/** Where no ship fails, bars of failures would be blank. This shows by how much the ships pass instead. */
function marginMarks(results, name, labelOf, width) {
  const rows = [...grouped(results, name)].map(([value, own]) => {
    const margins = column(ascending(own, "margin_pct"), "margin_pct");
    const [margin_low, margin, margin_high] = [0.25, 0.5, 0.75].map((fraction) => quantile(margins, fraction));
    return { label: labelOf(value), n_ships: own.length, margin, margin_low, margin_high };
  });
  const xaxis = percentAxis("Below its limit: median and middle half", { rangemode: "tozero" });
  const labelling = { labels: column(rows, "label"), remarks: shipCounts(rows), width };
  return {
    traces: [estimates("Below its limit", rows, "margin", { format: percent, marker: { color: BLUE } })],
    layout: rowLayout(labelling, xaxis, { shapes: [rule(0)], showlegend: false }),
  };
}

/** The rows of `own_verdicts` drawn by the column `name`, in their order. */
function ownVerdictPlot(rows, name, labelOf, width) {
  const hasOneBasis = distinct(column(rows, "index_basis")).length === 1;
  if (total(rows, "n_failing") || !hasOneBasis || heldShipsNote) return ownVerdictBars(rows, name, labelOf, width);
  const [types, order] = [new Set(column(rows, "ship_type")), column(rows, name)];
  const results = everyShip
    .filter((at) => types.has(typeOf(at)))
    .map(resultOf)
    .filter((result) => isJudged(result.verdict))
    .map((result) => ({ ...result, ship_type: result.type }))
    .sort((one, other) => order.indexOf(one[name]) - order.indexOf(other[name]));
  return marginMarks(results, name, labelOf, width);
}

/** `countedShips` words a count, as "1 tanker" or "12 ships". */
function ownVerdictTitle(rows, countedShips) {
  const [certified, estimated] = BASES.map((basis) => summed(where(rows, { index_basis: basis })));
  const failing = ({ n_failing: nFailing, n_assessed: nAssessed }) =>
    `${number(nFailing)} of ${countedShips(nAssessed)} ${agree(nFailing, "fails the phase that binds it", "fail the phase that binds them")}`;
  if (!certified.n_assessed) return `On estimates, ${failing(estimated)}`;
  const onCertified = `On a certified EEDI, ${failing(certified)}`;
  return estimated.n_assessed ? `${onCertified}; on estimates, ${failingText(estimated)}` : onCertified;
}

function unjudgedNote(rows) {
  const [nUnbound, nLacking] = [total(rows, "n_not_applicable"), total(rows, "n_not_assessed")];
  const others = [
    nUnbound && `${counted(nUnbound)} that no phase binds`,
    nLacking && `${counted(nLacking)} without enough data`,
  ];
  return others.some(Boolean) && `Not counted: ${listed(others.filter(Boolean))}.`;
}

function ownVerdictNote(rows) {
  const [nUncertain, nTurned] = [total(rows, "n_phase_uncertain"), total(rows, "n_turned")];
  return sentences(
    unjudgedNote(rows),
    nUncertain && `A missing date could put ${counted(nUncertain)} in another phase.`,
    nTurned && `${counted(nTurned, "verdict")} on ferries ${agree(nTurned, "is", "are")} unsafe: see the warnings.`,
    fewNote(total(rows, "n_assessed")),
  );
}

export function verdictsByTypeChart(_, width) {
  const nAssessed = (type) => total(rowsOf("own_verdicts", { ship_type: type }), "n_assessed");
  const rows = assessed(views.own_verdicts).sort((one, other) => nAssessed(other.ship_type) - nAssessed(one.ship_type));
  return {
    title: ownVerdictTitle(rows, counted),
    ...ownVerdictPlot(rows, "ship_type", typeTitle, width),
    note: ownVerdictNote(views.own_verdicts),
  };
}

const boundBy = (phase) => `Bound by phase ${phase}`;

/** Under IMO's line these are the verdicts that bind the ships. Any other baseline judges its own index. */
export function complianceChart({ type, baseline }, width) {
  const binding = rowsOf("own_verdicts", { ship_type: type });
  if (run.baselines[baseline].origin === "imo" && assessed(binding).length) {
    const rows = ascending(assessed(binding), "own_phase");
    return {
      title: ownVerdictTitle(rows, (count) => countedOfType(count, type)),
      ...ownVerdictPlot(rows, "own_phase", boundBy, width),
      note: ownVerdictNote(binding),
    };
  }
  const under = baselineWords(baseline);
  if (!views.compliance.length) return { title: `This run did not count ships by their own phase under ${under}` };
  const rows = ascending(assessed(rowsOf("compliance", { ship_type: type, baseline })), "own_phase");
  if (!rows.length) return { title: `No ${typeWords(type)} have a verdict in their own phase under ${under}` };
  return {
    title: `Under ${under}, ${partOfType(total(rows, "n_failing"), total(rows, "n_assessed"), type)} would fail the phase that binds them`,
    ...failureBars(rows, { labels: column(rows, "own_phase").map(boundBy) }, width),
    note: sentences(
      fewNote(total(rows, "n_assessed")),
      certifiedNote(type, baseline),
      // The stored count includes ships that no phase binds, so it is not given here.
      extrapolationNote(type, baseline, LAST_PHASE) &&
        "Some of these ships may lie well outside the fitted sizes or speeds, where a verdict cannot be relied on.",
    ),
  };
}

export function failuresChart({ type, baseline, phase }, width) {
  const rows = assessed(rowsOf("phase_counts", { ship_type: type, phase }));
  if (!rows.length) return { title: noVerdicts(type, baseline, phase) };
  const ends = [smallest(rows, failingPct), largest(rows, failingPct)];
  const [fewest, most] = ends.map((row) => share(row.n_failing, row.n_assessed));
  const fail = `of ${typeWords(type)} would fail phase ${phase}`;
  return {
    title:
      fewest === most
        ? `${most} ${fail}`
        : `${fewest} ${fail} under the laxest baseline, and ${most} under the strictest`,
    ...failureBars(rows, baselineRows(rows, baseline), width),
    note: sentences(
      ANY_AGE,
      rows.length > 1 && "Baselines stand at different levels, so these shares do not compare their shapes.",
      total(rows, "n_extrapolated") && "Some fitted curves judge ships well outside their range, which is unsafe.",
      certifiedNote(type, baseline),
      roroNote(type, column(rows, "baseline")),
    ),
  };
}

export function failuresByTypeChart(_, width) {
  const counts = rowsOf("phase_counts", { baseline: run.leader, phase: LAST_PHASE });
  const rows = descending(assessed(counts), "n_assessed");
  return {
    title: `${number(total(rows, "n_failing"))} of ${counted(total(rows, "n_assessed"))} would fail phase ${LAST_PHASE} under ${baselineWords(run.leader)}`,
    ...failureBars(rows, { labels: column(rows, "ship_type").map(typeTitle) }, width),
    note: ANY_AGE,
  };
}
