// What all charts share. A chart is a function from the reader's choice to { title, note, traces, layout, table }.
// One with nothing to draw gives only its title, which then says why.
const charts = {};

// Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
const [BLUE, SKY, GREEN, ORANGE, VERMILION, PURPLE] = [
  "#0072b2",
  "#56b4e9",
  "#009e73",
  "#e69f00",
  "#d55e00",
  "#cc79a7",
];
const [INK, QUIET, GREY, PALE, GRID] = ["#1c2630", "#55616c", "#7d8994", "#d5dbe0", "#e8ebee"];
const BAND = "rgba(0,114,178,0.18)";
const FONT = "Helvetica, Arial, sans-serif";
const NARROW_PX = 480;
const SAVED_WIDTH_PX = 860;

const PLOT_CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  typesetMath: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};

/** Text that is safe from Plotly's tags, entities and %{templates}. */
const plain = (text) =>
  printable(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("%{", "&#37;{");

function lines(text, most) {
  const found = [];
  for (const word of text.split(" ")) {
    if (found.length && found.at(-1).length + word.length < most) found[found.length - 1] += ` ${word}`;
    else found.push(shortened(word, 2 * most));
  }
  return found;
}

const wrapped = (text, most) => (text.length <= most ? [text] : lines(text, most)).map(plain).join("<br>");
const hover = (texts) => ({ hovertext: texts.map((text) => wrapped(text, 60)), hoverinfo: "text" });

const axis = (title, rest = {}) => ({
  title: { text: plain(title), standoff: 8, font: { size: 12, color: QUIET } },
  gridcolor: GRID,
  showline: true,
  linecolor: GREY,
  ticks: "outside",
  tickcolor: GREY,
  zeroline: false,
  automargin: true,
  fixedrange: true,
  ...rest,
});

const percentAxis = (title, rest = {}) => axis(title, { ticksuffix: "%", tickangle: 0, ...rest });

/** Plotly's own ticks on a logarithmic axis run into each other once the labels have thousands. */
function logAxis(title, values, mostTicks = 8, padding = 1.12) {
  const [low, high] = extent(values.filter((value) => value > 0));
  const range = [Math.log10(low / padding), Math.log10(high * padding)];
  const decades = Array.from(
    { length: Math.ceil(range[1] - range[0]) + 1 },
    (_, at) => 10 ** (Math.floor(range[0]) + at),
  );
  const inside = (value) => low / padding <= value && value <= high * padding;
  const tickvals = [[1, 1.5, 2, 3, 4, 5, 7], [1, 2, 5], [1, 3], [1]]
    .map((steps) => decades.flatMap((decade) => steps.map((step) => step * decade)).filter(inside))
    .find((ticks) => ticks.length <= mostTicks);
  const ticks = tickvals?.length > 1 ? { tickvals } : { nticks: mostTicks };
  return axis(`${title}, log scale`, {
    type: "log",
    range,
    tickformat: ",~r",
    tickangle: 0,
    fixedrange: false,
    ...ticks,
  });
}

const sizeAxis = (title, sizes, width) => logAxis(title, sizes, width < NARROW_PX ? 4 : 8);

function yearAxis(title, years) {
  const [first, last] = extent(years);
  return axis(title, { tickformat: "d", showgrid: false, ...(last - first < 8 ? { dtick: 1 } : {}) });
}

/**
 * A layout with a row for each label, from the top, and a remark at its right. Traces place themselves by the row's
 * number. Where there is no room at the sides, both texts stand above the row.
 */
function rowLayout({ labels, remarks, chosenAt, width }, xaxis, rest = {}) {
  const narrow = width < NARROW_PX;
  const texts = labels
    .map((label) => (narrow ? plain(shortened(label, 30)) : wrapped(shortened(label, 54), 30)))
    .map((text, at) => (at === chosenAt ? `<b>${text}</b>` : text));
  const rowPx = narrow ? 42 : texts.some((text) => text.includes("<br>")) ? 36 : 32;
  const written = (items, place) =>
    items.map((text, y) => ({ text, y, xref: "paper", showarrow: false, borderpad: 0, ...place }));
  const quiet = { x: 1, font: { color: QUIET } };
  const above = { yshift: 17, bgcolor: "white" };
  const annotations = narrow
    ? [
        ...written(texts, { x: 0, xanchor: "left", ...above }),
        ...written(remarks.map(plain), { ...quiet, xanchor: "right", ...above }),
      ]
    : written(remarks.map(plain), { ...quiet, xanchor: "left", xshift: 8 });
  const yaxis = axis("", {
    tickvals: labels.map((_, at) => at),
    ticktext: texts,
    showticklabels: !narrow,
    range: [labels.length - 0.5, narrow ? -0.7 : -0.5],
    showgrid: false,
    showline: false,
    ticks: "",
    ticklabelstandoff: 6,
  });
  const margin = narrow ? { l: 14, r: 20 } : { r: 16 + 7 * extent(column(remarks, "length"))[1] };
  const style = { barmode: "relative", bargap: narrow ? 0.6 : 0.32, margin, annotations };
  return { height: 90 + Math.max(72, rowPx * labels.length), xaxis, yaxis, ...style, ...rest };
}

const bars = (name, values, texts, colour, pattern = "") => ({
  type: "bar",
  orientation: "h",
  name: plain(name),
  x: values,
  y: values.map((_, at) => at),
  marker: { color: colour, pattern: { shape: pattern, fgcolor: "white", bgcolor: colour, size: 6, solidity: 0.25 } },
  ...hover(texts),
});

const line = (name, x, y, colour, width = 2, dash = "solid") => ({
  type: "scatter",
  mode: "lines",
  name: plain(name),
  x,
  y,
  line: { color: colour, width, dash },
  hoverinfo: "skip",
});

const points = (name, x, y, texts, marker) => ({
  type: "scatter",
  mode: "markers",
  name: plain(name),
  x,
  y,
  marker,
  ...hover(texts),
});

/** The area between two columns, for each list of rows. */
function band(name, pieces, x, low, high, colour = BAND) {
  const outline = pieces.flatMap((rows) => {
    const bounded = rows.filter((row) => known(row[low]) && known(row[high]));
    const edge = (end) => bounded.map((row) => [row[x], row[end]]);
    return bounded.length ? [...edge(low), ...edge(high).reverse(), [null, null]] : [];
  });
  const trace = { ...line(name, column(outline, 0), column(outline, 1), colour, 0), fill: "toself", fillcolor: colour };
  return outline.length ? [trace] : [];
}

/** An interval for each row that has one, as [low, high]. */
function whiskers(name, ends) {
  const stops = ends.flatMap(([low, high], y) =>
    known(low) && known(high)
      ? [
          [low, y],
          [high, y],
          [null, null],
        ]
      : [],
  );
  const marker = { symbol: "line-ns", size: 7, line: { color: INK, width: 1.5 } };
  const trace = line(name, column(stops, 0), column(stops, 1), INK, 1.5);
  return stops.length ? [{ ...trace, mode: "lines+markers", marker, cliponaxis: false }] : [];
}

const rule = (x) => ({ type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line: { color: INK, width: 1 } });

function fullLayout({ margin, height = 400, ...own }, width) {
  return {
    width,
    height: height + (width < NARROW_PX ? 40 : 0),
    margin: { l: 10, r: 16, t: 8, b: 44, ...margin },
    font: { family: FONT, size: 12, color: INK },
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", font: { color: INK }, align: "left" },
    // A finger on a chart scrolls the page.
    dragmode: width < NARROW_PX ? false : "zoom",
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
    ...own,
  };
}

/** A saved chart leaves the page behind, so it takes along its title, its doubts and where its data came from. */
function saveChart(chart, caption, filename, format) {
  const layout = fullLayout(chart.layout, SAVED_WIDTH_PX);
  // These lengths fit the widest of the usual fallback fonts.
  const [title, foot] = [lines(chart.title, 78), [...lines(caption, 135), ...lines(run.source, 135)]];
  const legendPx = layout.showlegend ? 10 + 20 * Math.ceil(chart.traces.length / 3) : 10;
  const [top, bottom] = [16 + 22 * title.length + legendPx, 72 + 15 * foot.length];
  const left = chart.layout.yaxis.title.text ? 70 : 210;
  const block = (texts, y, yshift, font) => {
    const corner = { xref: "paper", yref: "paper", x: 0, xanchor: "left", yanchor: "top", xshift: 12 - left };
    return { text: texts.map(plain).join("<br>"), align: "left", showarrow: false, ...corner, y, yshift, font };
  };
  layout.annotations = [
    ...(layout.annotations ?? []),
    block(title, 1, top - 12, { size: 17, weight: "bold" }),
    block(foot, 0, -58, { size: 11, color: QUIET }),
  ];
  layout.margin = { ...layout.margin, l: left, t: top, b: bottom };
  layout.height += top + bottom - 70;
  const options = { format, filename, width: layout.width, height: layout.height, scale: format === "png" ? 2 : 1 };
  return Plotly.downloadImage({ data: chart.traces, layout }, options);
}
