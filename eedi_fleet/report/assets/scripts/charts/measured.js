// Ships in service: their ratings, and where their CII ratings head.
const GRADE_COLOURS = [BLUE, SKY, "#9aa5af", ORANGE, VERMILION];
const GRADE_SYMBOLS = ["triangle-down", "diamond", "circle", "square", "triangle-up"];
const BOUNDARIES = ["boundary_ab", "boundary_bc", "boundary_cd", "boundary_de"];

/** The rows of this type. If it has none, those of the type with the most ships, and a sentence that says so. */
function ownOrLargest(rows, type, count, lack) {
  const own = where(rows, { ship_type: type });
  const none = `No ${run.types[type].words} ${lack}`;
  if (own.length || !rows.length) return { rows: own, none };
  const { ship_type } = largest(rows, (row) => row[count]);
  return { rows: where(rows, { ship_type }), instead: `${none}, so ${run.types[ship_type].words} are shown.` };
}

const wordsOf = (row) => run.types[row.ship_type].words;
const countedOf = (count, type) => `${number(count)} ${agree(count, run.types[type].word, run.types[type].words)}`;

function measuredTitle(type, year, baseline, curve, counts) {
  const { index_name, size_name, origin, words } = run.measured[baseline];
  const ships = countedOf(curve.n_fitted ?? counts.n_rated, type);
  if (origin === "imo") {
    const nPoor = counts.n_d + counts.n_e;
    return [
      `${number(nPoor)} of ${ships}${withShare(nPoor, counts.n_rated)} would be rated D or E by ${words} for ${year}`,
    ];
  }
  const [size, index] = [size_name === "capacity" ? "capacity" : "cargo", index_name.toUpperCase()];
  const onDoubling = (c) => 100 * (2 ** -c - 1);
  const rank = `A rating is a rank among peers${curve.n_outliers ? `, including the ${counted(curve.n_outliers, "outlier")} that the fit dropped` : ""}.`;
  if (!known(curve.c_low) || (curve.c_low <= 0 && 0 <= curve.c_high)) {
    return [`Among ${ships} in ${year}, the data do not show how the ${index} changes with ${size}`, rank];
  }
  const change = `${percent(Math.abs(onDoubling(curve.c)))} ${curve.c > 0 ? "lower" : "higher"}`;
  const [low, high] = extent([curve.c_low, curve.c_high].map((c) => Math.abs(onDoubling(c))));
  return [
    `Among ${ships} in ${year}, twice the ${size} goes with an ${index} ${change}${curve.e ? " at equal speed" : ""}`,
    `The ${run.confidence} interval is ${number(low, 1)} to ${percent(high, 1)}. ${rank}`,
  ];
}

charts.measured = ({ type, year, rated_by: baseline, ship }, width) => {
  const { index_name, size_name, title, words, origin, rating_no, limits } = run.measured[baseline];
  const key = { ship_type: type, year, baseline };
  const [curve, counts] = [rowOf("measured_baselines", key), rowOf("rating_counts", key)];
  if (!counts?.n_rated) {
    const why = rowOf("missing_measured_curves", key)?.reason ?? counts?.main_reason;
    const rated = rowsOf("rating_counts", { year, baseline }).filter((row) => row.n_rated);
    const note = rated.length && `It does rate ${wordsOf(largest(rated, (row) => row.n_rated))}.`;
    return {
      title: `No ${run.types[type].words} are rated by ${words} for ${year}${why ? `: ${inWords(why)}` : ""}`,
      note,
    };
  }
  const [sizes, values] = [shipYears[size_name], shipYears[index_name]];
  const members = everyYear.filter(
    (at) => shipYears.year[at] === year && typeOfYear(at) === type && GRADES.includes(ratingOf(at, baseline)),
  );
  const drawn = evenly(
    members.toSorted((first, second) => sizes[first] - sizes[second]),
    MOST_POINTS,
  );
  const describe = (at) =>
    `${shipLabel(shipOfYear(at))}: ${ratingOf(at, baseline)}, ${number(values[at], 2)} at ${number(sizes[at])} ` +
    curve.size_unit +
    (shipYears[`dropped_${rating_no}`][at] ? ", dropped from the fit" : "");
  const [size, opacity] = markerScale(drawn.length);
  const along = rowsOf("measured_curve_points", key);
  const traces = [
    ...GRADES.map((grade, at) => {
      const own = drawn.filter((at) => ratingOf(at, baseline) === grade);
      const marker = { symbol: GRADE_SYMBOLS[at], color: GRADE_COLOURS[at], size, opacity: opacity + 0.1 };
      return points(
        grade,
        own.map((at) => sizes[at]),
        own.map((at) => values[at]),
        own.map(describe),
        marker,
      );
    }),
    ...band(`${run.confidence} interval`, [along], "size", "reference_low", "reference_high", "rgba(28,38,48,0.18)"),
    curveTrace(origin === "imo" ? `Limit for ${year}` : title, [widened(along)], "required_value", INK, 2),
    ...BOUNDARIES.map((name, at) => ({
      ...curveTrace("Boundaries", [widened(along)], name, QUIET, 0.8, "dot"),
      showlegend: !at,
    })),
  ];
  const marked = members.find((at) => ships.id[shipOfYear(at)] === ship);
  if (known(marked)) traces.push(shipMark(shipOfYear(marked), sizes[marked], values[marked]));
  const all = (axis) => traces.flatMap((trace) => trace[axis]);
  const [heading, doubt] = measuredTitle(type, year, baseline, curve, counts);
  const unit = curve.size_unit.replace("m3", "m³");
  const sizeTitle = `${size_name === "capacity" ? "Capacity" : "Mean cargo aboard"} (${unit})`;
  const indexTitle = `${index_name.toUpperCase()}, g CO₂/(${unit.replace(/s$/, "")}·nm)`;
  return {
    title: heading,
    traces,
    layout: { height: 420, xaxis: sizeAxis(sizeTitle, all("x"), width), yaxis: logAxis(indexTitle, all("y")) },
    note: sentences(
      doubt,
      frailNote([curve]) || fewNote(counts.n_rated),
      counts.n_not_rated && `${counted(counts.n_not_rated, "more ship")} could not be rated.`,
      counts.n_extrapolated &&
        `${counted(counts.n_extrapolated, "rating")} ${agree(counts.n_extrapolated, "lies", "lie")} far outside the fitted range.`,
      curve.e && "Each ship is rated at its own speed, and the lines are drawn at a typical one.",
      drawn.length < counts.n_rated &&
        `Thinned to ${partOf(drawn.length, counts.n_rated)} ships, evenly spaced by size.`,
      limits,
    ),
  };
};

charts.outlook = ({ type }) => {
  const { rows, instead } = ownOrLargest(views.cii_outlook, type, "n_rated", "have a CII rating");
  const years = column(rows, "year");
  const traces = GRADES.map((grade, at) => {
    const counts = column(rows, `n_${grade.toLowerCase()}`);
    const shares = rows.map((row, step) => (100 * counts[step]) / row.n_rated);
    const texts = rows.map((row, step) => `${row.year}: ${partOf(counts[step], row.n_rated)} rated ${grade}`);
    const letters = {
      text: shares.map((pct) => (pct > 0 ? grade : "")),
      textposition: "inside",
      insidetextanchor: "middle",
      textangle: 0,
    };
    const marker = { color: GRADE_COLOURS[at], line: { color: "white", width: 1 } };
    return { ...bars(grade, shares, texts), ...letters, marker, orientation: "v", x: years, y: shares };
  });
  const [first, last] = [rows[0], rows.at(-1)].map((row) => ({ ...row, poor: row.n_d + row.n_e }));
  const before = first.year < last.year ? `, against ${number(first.poor)} in ${first.year}` : "";
  return {
    title: `Unchanged, ${number(last.poor)} of ${countedOf(last.n_rated, last.ship_type)} would be rated D or E in ${last.year}${before}`,
    note: sentences(instead, "Ships last rated in an earlier year are counted too.", fewNote(last.n_rated)),
    traces,
    layout: {
      height: 250,
      showlegend: false,
      barmode: "stack",
      xaxis: yearAxis("", years),
      yaxis: percentAxis("Rated ships", { range: [0, 100] }),
      margin: { b: 24 },
    },
  };
};
