// Who fails: their own phase, and every phase.
const failingText = (row) => partOf(row.n_failing, row.n_assessed);
const failingPct = (row, end = "") =>
  known(row[`n_failing${end}`]) ? (100 * row[`n_failing${end}`]) / row.n_assessed : null;
const summed = (rows) => ({ n_failing: total(rows, "n_failing"), n_assessed: total(rows, "n_assessed") });

/** For each row, the share that fails, with its interval and its counts. */
function failureBars(rows, labels, chosenAt, width) {
  const texts = rows.map(
    (row, at) => `${labels[at]}: ${failingText(row)} fail (${share(row.n_failing, row.n_assessed)})`,
  );
  const ends = rows.map((row) => [failingPct(row, "_low"), failingPct(row, "_high")]);
  const xaxis = percentAxis("Share of the assessed ships", { range: [0, 100], dtick: width < NARROW_PX ? 50 : 25 });
  return {
    traces: [
      bars(
        "Fail",
        rows.map((row) => failingPct(row)),
        texts,
        VERMILION,
      ),
      bars(
        "Pass",
        rows.map((row) => 100 - failingPct(row)),
        texts,
        PALE,
      ),
      ...whiskers(`${run.confidence} interval`, ends),
    ],
    layout: rowLayout({ labels, remarks: rows.map(failingText), chosenAt, width }, xaxis),
  };
}

function unboundNote(rows) {
  const [nPredating, nUndated, nUncertain] = ["n_predating", "n_undated", "n_phase_uncertain"].map((name) =>
    total(rows, name),
  );
  const nOthers = total(rows, "n_not_applicable") + total(rows, "n_not_assessed");
  const unbound = [
    nPredating && `${number(nPredating)} predating the EEDI`,
    nUndated && `${number(nUndated)} of unknown phase`,
    nOthers && `${number(nOthers)} exempt or not assessed`,
  ];
  return sentences(
    unbound.some(Boolean) && `Not counted: ${listed(unbound.filter(Boolean))}.`,
    nUncertain && `A missing date could put ${counted(nUncertain)} in another phase.`,
  );
}

charts.compliance = ({ type, baseline }, width) => {
  const [ships, under] = [run.types[type].words, run.baselines[baseline].words];
  const own = rowsOf("compliance", { ship_type: type, baseline });
  const rows = own.filter((row) => row.n_assessed).sort((first, second) => first.own_phase - second.own_phase);
  if (!rows.length)
    return { title: `No ${ships} have a verdict in their own phase under ${under}`, note: unboundNote(own) };
  return {
    title: `${failingText(summed(rows))} ${ships} fail the phase that binds them, under ${under}`,
    ...failureBars(
      rows,
      rows.map((row) => `Bound by phase ${row.own_phase}`),
      -1,
      width,
    ),
    note: sentences(
      unboundNote(own),
      fewNote(total(rows, "n_assessed")),
      extrapolationNote(rowsOf("phase_counts", { ship_type: type, baseline, phase: LAST_PHASE })),
    ),
  };
};

charts.failures = ({ type, baseline, phase }, width) => {
  const rows = rowsOf("phase_counts", { ship_type: type, phase }).filter((row) => row.n_assessed);
  if (!rows.length) return { title: noVerdicts(type, baseline, phase) };
  const shares = distinct(
    [largest(rows, (row) => -failingPct(row)), largest(rows, failingPct)].map((row) =>
      share(row.n_failing, row.n_assessed),
    ),
  );
  const names = column(rows, "baseline");
  return {
    title: `${shares.join(" to ")} of ${run.types[type].words} would fail phase ${phase}${shares.length > 1 ? ", depending on the baseline" : ""}`,
    ...failureBars(
      rows,
      names.map((name) => run.baselines[name].title),
      names.indexOf(baseline),
      width,
    ),
    note: sentences(
      rows.length > 1 && "Baselines stand at different levels, so these shares do not compare their shapes.",
      total(rows, "n_extrapolated") && "Some fitted curves judge ships well outside their range, which is unsafe.",
    ),
  };
};
