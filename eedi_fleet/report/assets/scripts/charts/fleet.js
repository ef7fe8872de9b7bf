// The ships of one type by size, and by size and speed, under the chosen baseline.
const VERDICT_MARKS = [
  ["No verdict", (outcome) => outcome.reason, "cross-thin", GREY],
  ["Passes", (outcome) => outcome.verdict === "pass", "circle", BLUE],
  ["Fails", (outcome) => outcome.verdict === "fail", "triangle-up", VERMILION],
];
const GAP_RANGE_PCT = 30;

/** The size and opacity of so many marks. */
const markerScale = (count) => (count < 150 ? [9, 0.9] : [count < 1500 ? 6.5 : 5, 0.5]);

/** Ships of a single size leave a curve of one point, which is drawn as a short level line. */
const widened = (rows) =>
  rows.at(-1).size > 1.0001 * rows[0].size ? rows : [0.98, 1.02].map((by) => ({ ...rows[0], size: by * rows[0].size }));

/** A curve's points for each group. */
const curvePieces = (type, baseline) =>
  [...grouped(rowsOf("curve_points", { ship_type: type, baseline }), "fit_group").values()].map(widened);

/** One trace for all groups, with a gap between them. */
function curveTrace(name, pieces, value, ...style) {
  const rows = pieces.flatMap((piece) => [...piece, { size: null, [value]: null }]);
  const texts = rows.map(
    (row) => `${name}${[WHOLE_TYPE, undefined].includes(row.fit_group) ? "" : `, ${row.fit_group}`}`,
  );
  const labelled = hover(texts.map((text, at) => `${text}: ${number(rows[at][value], 2)} at ${number(rows[at].size)}`));
  return { ...line(shortened(name, 44), column(rows, "size"), column(rows, value), ...style), ...labelled };
}

const hasSpeed = (type, baseline) => rowsOf("baselines", { ship_type: type, baseline }).some((curve) => curve.e);
const curveName = (type, baseline) =>
  run.baselines[baseline].title + (hasSpeed(type, baseline) ? " at typical speed" : "");

function curveTraces(type, baseline, phase, companions) {
  const pieces = curvePieces(type, baseline);
  const limit = `required_${phase}`;
  const dashes = ["dot", "dashdot", "longdashdot"];
  return [
    ...band(`${run.confidence} interval`, pieces, "size", "reference_low", "reference_high", "rgba(28,38,48,0.18)"),
    ...companions.map((other, at) =>
      curveTrace(curveName(type, other), curvePieces(type, other), "reference_value", QUIET, 1.5, dashes[at % 3]),
    ),
    curveTrace(curveName(type, baseline), pieces, "reference_value", INK, 2),
    ...(pieces.flat().some((row) => known(row[limit]))
      ? [curveTrace(`Phase ${phase} limit`, pieces, limit, GREEN, 2.5, "dash")]
      : []),
  ];
}

/** Why the baseline gives this type no verdict in the phase. */
function noVerdicts(type, baseline, phase) {
  const reasons = rowsOf("reasons", { ship_type: type, baseline, phase });
  const commonest = reasons.length && largest(reasons, (row) => row.n_ships);
  const noCurve = rowOf("missing_curves", { ship_type: type, baseline, fit_group: WHOLE_TYPE });
  const why = noCurve || commonest ? `: ${inWords((noCurve || commonest).reason)}` : "";
  return `No ${run.types[type].words} have a phase ${phase} verdict under ${run.baselines[baseline].words}${why}`;
}

function extrapolationNote(counts) {
  const n = total(counts, "n_extrapolated");
  return (
    n &&
    `${counted(n, "verdict")} ${agree(n, "lies", "lie")} well outside the fitted sizes or speeds, and cannot be relied on.`
  );
}

function shipsOfPanel(type, baseline) {
  const panel = rowOf("panels", { ship_type: type, baseline });
  const valueOf = (at) => indexOf(at, baseline, Boolean(panel?.corrected));
  const suits = (at) => !panel?.apart || !outcomeOf(at, baseline, LAST_PHASE).reason;
  const members = everyShip.filter((at) => typeOf(at) === type && ships.size[at] && valueOf(at) && suits(at));
  const nShips = panel?.apart
    ? rowOf("phase_counts", { ship_type: type, baseline, phase: LAST_PHASE }).n_assessed
    : rowOf("plotted_counts", { ship_type: type, index_name: run.baselines[baseline].index_name })?.n_ships;
  return { panel, valueOf, members, ...thinned(members, outliersOf(baseline), nShips) };
}

charts.fleet = ({ type, baseline, phase, ship }, width) => {
  const { words, size_title, size_unit, index_unit } = run.types[type];
  const { panel, valueOf, members, drawn, outliers, note } = shipsOfPanel(type, baseline);
  const count = rowOf("phase_counts", { ship_type: type, baseline, phase });
  const title = count?.n_assessed
    ? `${partOf(count.n_failing, count.n_assessed)} ${words}${withShare(count.n_failing, count.n_assessed)} would fail ` +
      `phase ${phase} under ${run.baselines[baseline].words}`
    : noVerdicts(type, baseline, phase);
  if (!members.length) return { title };

  const describe = (at) => `${shipLabel(at)}: ${number(valueOf(at), 2)} at ${number(ships.size[at])} ${size_unit}`;
  const dots = (name, places, marker) =>
    places.length
      ? [
          points(
            name,
            places.map((at) => ships.size[at]),
            places.map(valueOf),
            places.map(describe),
            marker,
          ),
        ]
      : [];
  const [size, opacity] = markerScale(drawn.length);
  const traces = [
    ...VERDICT_MARKS.flatMap(([name, test, symbol, color]) => {
      const marker = { symbol, color, size, opacity, line: { color, width: symbol === "cross-thin" ? 1 : 0 } };
      return dots(
        name,
        drawn.filter((at) => test(outcomeOf(at, baseline, phase))),
        marker,
      );
    }),
    ...dots("Dropped from the fit", outliers, { symbol: "circle-open", size: size + 4, color: QUIET }),
    ...(panel ? curveTraces(type, baseline, phase, panel.companions) : []),
  ];
  const marked = shipWithId(ship);
  if (members.includes(marked)) traces.push(shipMark(marked, ships.size[marked], valueOf(marked)));
  const all = (axis) => traces.flatMap((trace) => trace[axis]);
  const nPredating = total(rowsOf("compliance", { ship_type: type, baseline }), "n_predating_failing_phase_3");
  const indexTitle = run.baselines[baseline].index_title + (panel?.corrected ? ", corrected" : "");
  return {
    title,
    traces,
    layout: {
      height: 440,
      xaxis: sizeAxis(size_title, all("x"), width),
      yaxis: logAxis(`Index, ${index_unit}`, all("y")),
    },
    note: sentences(
      `Each mark is a ship's ${indexTitle.replace(/^(?!Estimated)./, (first) => first.toLowerCase())}.`,
      count?.n_assessed &&
        "All are tried against this phase, whenever they were built, so a failure need not be a breach.",
      phase === LAST_PHASE &&
        nPredating &&
        `Of those that fail, ${number(nPredating)} ${agree(nPredating, "predates", "predate")} the EEDI.`,
      known(count?.n_failing_low) &&
        `The count's ${run.confidence} interval is ${number(count.n_failing_low)} to ${number(count.n_failing_high)}.`,
      extrapolationNote(count ? [count] : []),
      frailNote(rowsOf("baselines", { ship_type: type, baseline })),
      panel?.apart && "Only the ships that IMO's line can judge are drawn.",
      panel && hasSpeed(type, baseline) && "Each ship is judged at its own speed, so read its verdict from its mark.",
      curvePieces(type, baseline).length > 1 && "Each group has its own curve.",
      ...column(rowsOf("baselines", { ship_type: type, baseline }), "note"),
      note,
    ),
  };
};

/** Each contour is solved for speed and for size in turn, so that steep and flat ones both reach the frame. */
function contours({ a, c, e, size_cap }, sizes, speeds) {
  const cap = size_cap ?? Infinity;
  const steps = ([low, high]) => Array.from({ length: 24 }, (_, at) => low * (high / low) ** (at / 23));
  const within = (value, [low, high]) => low * 0.9999 <= value && value <= high * 1.0001;
  const values = steps(sizes).flatMap((size) =>
    steps(speeds).map((speed) => a * Math.min(size, cap) ** -c * speed ** e),
  );
  values.sort((first, second) => first - second);
  const levels = [4, 15, 27, 38, 50, 62, 73, 85, 96].map((pct) => values[Math.floor((values.length * pct) / 100)]);
  return distinct(levels.map((level) => Number(level.toPrecision(2)))).flatMap((level) => {
    const bySize = steps(sizes).map((size) => [size, ((level / a) * Math.min(size, cap) ** c) ** (1 / e)]);
    const bySpeed = steps(speeds).map((speed) => [((a * speed ** e) / level) ** (1 / c), speed]);
    const stops = [...bySize, ...bySpeed.filter(([size]) => size <= cap)]
      .filter(([size, speed]) => within(size, sizes) && within(speed, speeds))
      .sort((first, second) => first[0] - second[0]);
    return stops.length > 1 ? [line(String(level), column(stops, 0), column(stops, 1), INK, 1)] : [];
  });
}

charts.surface = ({ type, baseline: chosenBaseline, ship }, width) => {
  const { words, size_title, index_unit } = run.types[type];
  const sameIndex = (row) => run.baselines[row.baseline].index_name === run.baselines[chosenBaseline].index_name;
  const withSpeed = rowsOf("baselines", { ship_type: type }).filter((row) => row.e);
  if (!withSpeed.length) return { title: `No baseline with speed in it has a curve for ${words}` };
  const isFree = (row) => run.baselines[row.baseline].formula.endsWith("V^e");
  const { baseline } = largest(
    withSpeed,
    (row) => 4 * (row.baseline === chosenBaseline) + 2 * sameIndex(row) + isFree(row),
  );
  const curves = where(withSpeed, { baseline });
  const curve = largest(curves, (row) => row.n_fitted ?? 0);
  const { valueOf, members, drawn, note } = shipsOfPanel(type, baseline);
  const isShown = (at) => ships.speed_kn[at] && [WHOLE_TYPE, ships.fit_group?.[at]].includes(curve.fit_group);
  const shown = drawn.filter(isShown);
  if (!shown.length) return { title: `None of the ${words} has a size, a speed and an index` };

  const [x, y] = [ships.size, ships.speed_kn].map((values) => shown.map((at) => values[at]));
  const reference = (size, speed) =>
    curve.a * Math.min(size, curve.size_cap ?? Infinity) ** -curve.c * speed ** curve.e;
  const gaps = shown.map((at, place) => 100 * (valueOf(at) / reference(x[place], y[place]) - 1));
  const marker = {
    size: shown.length < 150 ? 10 : 7,
    symbol: gaps.map((gap) => (gap > 0 ? "triangle-up" : "circle")),
    color: gaps,
    line: { color: GREY, width: 0.5 },
    colorscale: [
      [0, BLUE],
      [0.5, "#eeeeee"],
      [1, VERMILION],
    ],
    cmin: -GAP_RANGE_PCT,
    cmax: GAP_RANGE_PCT,
    colorbar: { thickness: 10, outlinewidth: 0, ticksuffix: "%" },
  };
  const texts = shown.map((at, place) => `${shipLabel(at)}: ${signedPercent(gaps[place], 1)} against the baseline`);
  const padded = (values, by) => extent(values).map((end, at) => (at ? end * by : end / by));
  const levels = contours(curve, padded(x, 1.12), padded(y, 1.06));
  const label = (trace, at = Math.floor((trace.x.length * 7) / 8)) => ({
    x: Math.log10(trace.x[at]),
    y: trace.y[at],
    text: trace.name,
    showarrow: false,
    bgcolor: "white",
  });
  const marked = shipWithId(ship);
  const mark =
    members.includes(marked) && isShown(marked) ? [shipMark(marked, ships.size[marked], ships.speed_kn[marked])] : [];
  return {
    title: `${capital(words)} by size and speed, against ${run.baselines[baseline].words}`,
    traces: [points("Ships", x, y, texts, marker), ...levels, ...mark],
    layout: {
      xaxis: sizeAxis(size_title, x, width),
      yaxis: axis("Speed (kn)", { range: padded(y, 1.06), fixedrange: false }),
      annotations: levels.map((trace) => label(trace)),
      showlegend: false,
    },
    note: sentences(
      `Each line joins the sizes and speeds that get the same reference value, in ${index_unit}.`,
      "Triangles lie above the baseline and circles below it.",
      curve.fit_group !== WHOLE_TYPE && `Each group has its own surface; this is the largest, ${curve.fit_group}.`,
      note,
    ),
  };
};

charts.completeness = ({ type, baseline }) => {
  const { index_name, index_title } = run.baselines[baseline];
  const everyone = rowsOf("completeness", { ship_type: type, index_name });
  const dated = everyone.filter((row) => known(row.build_year));
  if (!dated.length) return { title: `None of the ${run.types[type].words} has a build year` };
  const years = column(dated, "build_year");
  const columns = (name, counts, ...style) => {
    const texts = counts.map((count, at) => `${years[at]}: ${counted(count)}`);
    return { ...bars(name, counts, texts, ...style), orientation: "v", x: years, y: counts };
  };
  const nUndated = total(everyone, "n_ships") - total(dated, "n_ships");
  const wholeNumbers = extent(column(dated, "n_ships"))[1] < 6 ? { dtick: 1 } : {};
  return {
    title: `${partOf(total(everyone, "n_assessable"), total(everyone, "n_ships"))} ${run.types[type].words} have a size and an index`,
    traces: [
      columns(`Size and ${index_title} known`, column(dated, "n_assessable"), BLUE),
      columns(
        "Either is lacking",
        dated.map((row) => row.n_ships - row.n_assessable),
        ORANGE,
        "/",
      ),
    ],
    layout: { height: 260, barmode: "stack", xaxis: yearAxis("Build year", years), yaxis: axis("Ships", wholeNumbers) },
    note: sentences(
      "Gaps that fall unevenly over the years bias the counts and the trend.",
      nUndated && `Not drawn: ${counted(nUndated)} with no build year.`,
    ),
  };
};
