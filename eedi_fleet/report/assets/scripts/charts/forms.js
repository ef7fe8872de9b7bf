// The baselines against each other: how well they fit, whom they treat differently, and whether speed can game them.
const baselineRows = (rows, chosen) => ({
  labels: rows.map((row) => run.baselines[row.baseline].title),
  chosenAt: column(rows, "baseline").indexOf(chosen),
});

function fitTitle(rows, ships, isFrail) {
  const tied = rows.filter((row) => row.tied_with_best).map((row) => run.baselines[row.baseline].words);
  const best = capital(run.baselines[rows[0].baseline].words);
  if (!known(rows[0].tied_with_best)) return `${best} has the lowest error for ${ships}, but the lead is untested`;
  if (isFrail) return `There are too few distinct designs of ${ships} to say which formula fits best`;
  if (tied.length === 1) return `${best} describes ${ships} best, by more than chance`;
  if (tied.length === rows.length)
    return `For ${ships}, ${rows.length === 2 ? "both" : `all ${rows.length}`} formulas are tied`;
  return `For ${ships}, ${tied.length > 3 ? `${tied.length} of ${rows.length} formulas` : listed(tied)} are tied for best`;
}

charts.fit = ({ type, baseline }, width) => {
  const ships = run.types[type].words;
  const { index_name, index_title } = run.baselines[baseline];
  const rows = rowsOf("comparison", { ship_type: type, index_name }).filter((row) => known(row.cv_rmse));
  if (rows.length < 2)
    return {
      title: `Fewer than two baselines of the ${index_title} can be scored on ${ships}, so there is no ranking`,
    };
  rows.sort((first, second) => first.rank - second.rank);
  const error = (row) => 100 * (row.cv_error ?? row.cv_rmse);
  const standing = (row) =>
    row.tied_with_best ? "Best, or tied with it" : known(row.tied_with_best) ? "Worse" : "Error";
  const traces = distinct(rows.map(standing)).map((name) => {
    const own = rows.filter((row) => standing(row) === name);
    const marker = name === "Worse" ? { symbol: "x", color: VERMILION, size: 10 } : { color: BLUE, size: 12 };
    const texts = own.map((row) => `${run.baselines[row.baseline].title}: ${percent(error(row), 2)}`);
    return points(
      name,
      own.map(error),
      own.map((row) => rows.indexOf(row)),
      texts,
      marker,
    );
  });
  const ends = rows.map((row, at) =>
    ["low", "high"]
      .map((end) => row[`gap_to_best_${end}`])
      .map((gap) => (at && known(gap) ? error(rows[0]) + 100 * gap : null)),
  );
  const nDominant = distinct(column(rowsOf("dominant_errors", { ship_type: type }), "ship_id")).length;
  const remarks = rows.map((row) => percent(error(row), 1));
  const frailty = frailNote(rowsOf("baselines", { ship_type: type }));
  const counts = rowsOf("phase_counts", { ship_type: type, phase: LAST_PHASE });
  const nOutside = Math.max(0, ...column(counts, "n_extrapolated"));
  const isBeatenAndPublished = (row) => row.tied_with_best === false && run.baselines[row.baseline].origin !== "fitted";
  return {
    title: fitTitle(rows, ships, frailty),
    traces: [...whiskers("Interval of its gap to the best", ends), ...traces],
    layout: rowLayout(
      { ...baselineRows(rows, baseline), remarks, width },
      percentAxis("Typical error in a ship's index"),
      { shapes: [rule(error(rows[0]))] },
    ),
    note: sentences(
      `Scored on the same ${counted(rows[0].n_scored ?? rows[0].n_ships)}.`,
      known(rows[0].tied_with_best) && "A formula is tied when its interval reaches the line of the best.",
      rows.some(isBeatenAndPublished) && "A published line also misses by its level.",
      nOutside && `A fitted curve is scored on ${counted(nOutside)} well outside its fitted sizes or speeds.`,
      nDominant && `The table names the ${counted(nDominant)} farthest off.`,
    ),
  };
};

const WHO = { fast: "fast for their size", slow: "slow for their size", large: "large", small: "small" };

/** How far below the current curve a scaled one stands. */
const stricterPct = (scale) => 100 * (1 - 1 / scale);

function levelWords({ scale }) {
  if (!known(scale)) return UNKNOWN;
  const pct = stricterPct(scale);
  return Math.abs(pct) < 0.05 ? "as strict" : `${percent(Math.abs(pct), 1)} ${pct > 0 ? "stricter" : "laxer"}`;
}

function levelNote(row) {
  const isChance = known(row.scale_low) && row.scale_low <= 1 && 1 <= row.scale_high;
  const [level, form] = [row.n_gap_from_level, row.n_gap_from_form];
  return sentences(
    known(row.scale) && `As it stands it is ${levelWords(row)}${isChance ? ", which could be chance" : ""}.`,
    level > 0 &&
      form > 0 &&
      `Of the ${number(level + form)} more ships that it then fails, its level explains ${number(level)}.`,
  );
}

function shapeTable(rows, title) {
  const who = (row, way) =>
    sentences(
      number(row[`n_newly_${way}`]),
      row[`n_newly_${way}`] && row[`newly_${way}_are`] && `(${row[`newly_${way}_are`]})`,
    );
  return {
    title,
    headers: [
      "Baseline",
      "Ships",
      "Fail now",
      "Fail here, as it stands",
      "Scale",
      "Newly failing",
      "Newly passing",
      "Change verdict",
    ],
    rows: rows.map((row) => [
      run.baselines[row.baseline].title,
      ...["n_common", "n_failing_current", "n_failing_unscaled"].map((name) => number(row[name])),
      withEnds(row, "scale", (scale) => number(scale, 3)),
      who(row, "failing"),
      who(row, "passing"),
      withEnds(row, "n_changing", number),
    ]),
  };
}

/** Where every ship passes, or every ship fails, any two curves agree. */
const isOneSided = (row) => [0, row.n_common].includes(row.n_failing_current);

charts.shape = ({ type, phase: chosenPhase, proposal, against }, width) => {
  const [ships, current] = [run.types[type].words, run.baselines[against].words];
  const pairs = rowsOf("scaled_pairs", { ship_type: type, current_baseline: against }).filter((row) => row.n_common);
  const own = where(pairs, { phase: chosenPhase });
  const telling = pairs.filter((row) => !isOneSided(row));
  const needsAnother = own.length && own.every(isOneSided) && telling.length;
  const phase = needsAnother ? largest(telling, (row) => -Math.abs(row.phase - chosenPhase)).phase : chosenPhase;
  const rows = where(pairs, { phase });
  if (!rows.length) return { title: `No other baseline assesses the same ${ships} as ${current} in phase ${phase}` };
  const row = where(rows, { baseline: proposal })[0] ?? rows[0];
  const proposed = run.baselines[row.baseline].words;
  const side = (name, way, sign, ...style) => {
    const counts = column(rows, `n_newly_${way}`);
    const texts = rows.map(
      (row, at) =>
        `${counted(counts[at])} newly ${way}${row[`newly_${way}_are`] ? `: ${row[`newly_${way}_are`]}` : ""}`,
    );
    const labels = { text: counts.map((count) => number(count)), textposition: "outside", cliponaxis: false };
    return {
      ...bars(
        name,
        counts.map((count) => sign * count),
        texts,
        ...style,
      ),
      ...labels,
    };
  };
  const most = extent([1, ...column(rows, "n_newly_failing"), ...column(rows, "n_newly_passing")].filter(known))[1];
  const reach = 1.35 * most;
  const xaxis = axis("Ships that change verdict", {
    range: [-reach, reach],
    showticklabels: false,
    ticks: "",
    showgrid: false,
  });
  const who = ["failing", "passing"].flatMap((way) =>
    WHO[row[`newly_${way}_are`]] ? `the newly ${way} are ${WHO[row[`newly_${way}_are`]]}` : [],
  );
  const isLopsided = Math.abs(row.n_failing_current / row.n_common - 0.5) > 0.4;
  const allAlike = isOneSided(row);
  return {
    title: allAlike
      ? `${row.n_failing_current ? "All" : "None"} of these ${ships} fail phase ${phase} under ${current}, so shape cannot show`
      : `At equal stringency, ${proposed} would treat ${partOf(row.n_changing, row.n_common)} ${ships} differently from ${current}`,
    traces: [side("Newly passing", "passing", -1, BLUE), side("Newly failing", "failing", 1, VERMILION, "/")],
    layout: rowLayout({ ...baselineRows(rows, row.baseline), remarks: rows.map(levelWords), width }, xaxis, {
      shapes: [rule(0)],
    }),
    note: sentences(
      phase !== chosenPhase && `Shape cannot show in phase ${chosenPhase}, where they all get one verdict.`,
      `In phase ${phase}, ${share(row.n_failing_current, row.n_common)} of them fail${isLopsided && !allAlike ? ", so another phase may show more" : ""}.`,
      !allAlike &&
        known(row.n_changing_low) &&
        `The ${run.confidence} interval is ${number(row.n_changing_low)} to ${counted(row.n_changing_high)}.`,
      who.length && `${capital(who.join(", and "))}.`,
      !allAlike && levelNote(row),
      extrapolationNote(rowsOf("phase_counts", { ship_type: type, baseline: row.baseline, phase })),
      frailNote([row.baseline, against].flatMap((baseline) => rowsOf("baselines", { ship_type: type, baseline }))),
    ),
    table: shapeTable(
      rows,
      `${capital(ships)} against ${current} in phase ${phase}, with ${run.confidence} intervals. A scale above 1 marks the stricter curve`,
    ),
  };
};

const nPassing = (row) => row.n_pass_either_way ?? row.n_pass_by_slowing;
const SPEED_OUTCOMES = [
  ["Passes by slowing", (row) => row.n_pass_by_slowing - row.n_below_minimum_power, VERMILION, ""],
  ["Passes, but underpowered", (row) => row.n_below_minimum_power, ORANGE, "/"],
  ["Passes only by going faster", (row) => nPassing(row) - row.n_pass_by_slowing, PURPLE, "x"],
  ["Still fails", (row) => Math.max(0, row.n_failing - row.n_unknown - nPassing(row)), PALE, ""],
  ["Unknown", (row) => Math.min(row.n_unknown, row.n_failing - nPassing(row)), GREY, "."],
];

function loopholeTitle(row, type, baseline, phase) {
  const [ships, under] = [run.types[type].words, run.baselines[baseline].words];
  if (!row) return `No ${ships} fail phase ${phase} under ${under}`;
  const nKnown = Math.max(nPassing(row), row.n_failing - row.n_unknown);
  if (!nKnown) return `For ${ships} under ${under}, the effect of speed cannot be worked out`;
  const how = row.n_pass_by_speeding_up ? "a change of speed" : "slowing down";
  return `${partOf(nPassing(row), nKnown)} ${ships} that fail phase ${phase} under ${under} could pass by ${how} alone`;
}

/** A baseline can look proof against gaming under one power law and be wide open under another. */
function powerLawNote(type, phase) {
  const cases = [...grouped(rowsOf("loophole_summary", { ship_type: type, phase }), "baseline").values()];
  const ends = (rows) => extent(rows.map(nPassing));
  const swing = (rows) => (ends(rows)[1] - ends(rows)[0]) / rows[0].n_failing;
  const rows = largest(cases, swing);
  const [fewest, most] = ends(rows).map((count) => number(count));
  const under = run.baselines[rows[0].baseline].words;
  return swing(rows) > 0.1 && `That matters: under ${under}, ${fewest} to ${most} pass, depending on that exponent.`;
}

function speedExponentNote({ n_pass_by_slowing_low: fewest, n_pass_by_slowing_high: most }) {
  if (!known(fewest) || fewest === most) return "";
  return `Within the interval of the fitted speed exponent, ${number(fewest)} to ${number(most)} pass by slowing.`;
}

charts.loophole = ({ type, baseline, phase, power }, width) => {
  const rows = rowsOf("loophole_summary", { ship_type: type, phase, power_exponent: Number(power) });
  const [row] = where(rows, { baseline });
  const assessed = rowOf("phase_counts", { ship_type: type, baseline, phase })?.n_assessed;
  const title = assessed ? loopholeTitle(row, type, baseline, phase) : noVerdicts(type, baseline, phase);
  if (!rows.length) return { title };
  const traces = SPEED_OUTCOMES.filter(([, count]) => rows.some(count)).map(([name, count, ...style]) => {
    const texts = rows.map((row) => `${name}: ${partOf(count(row), row.n_failing)}`);
    return bars(
      name,
      rows.map((row) => (100 * count(row)) / row.n_failing),
      texts,
      ...style,
    );
  });
  const [{ max_speed_cut_pct: cut, max_speed_rise_pct: rise }] = views.loophole_cases;
  const xaxis = percentAxis("Share of the failing ships", { range: [0, 100], dtick: width < NARROW_PX ? 50 : 25 });
  return {
    title,
    traces,
    layout: rowLayout(
      { ...baselineRows(rows, baseline), remarks: rows.map((row) => number(row.n_failing)), width },
      xaxis,
    ),
    note: sentences(
      `Tried: up to ${cut}% less speed${rise ? ` and ${rise}% more` : ""}.`,
      row?.n_pass_by_slowing && `The median cut is ${percent(row.median_speed_cut_pct, 1)}.`,
      row?.n_with_minimum_power &&
        `Of ${number(row.n_with_minimum_power)} that have an IMO minimum power, ${number(row.n_below_minimum_power)} would fall below it.`,
      row && speedExponentNote(row),
      row?.n_unknown && `It cannot be worked out for ${counted(row.n_unknown)}.`,
      row && fewNote(row.n_failing),
      `Engine power is assumed to go as speed to the power ${power}.`,
      powerLawNote(type, phase),
    ),
  };
};
