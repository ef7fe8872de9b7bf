// The run's stored rows, and the words for its numbers and names.
const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const run = embedded("run-data");
const PHASES = [0, 1, 2, 3];
const LAST_PHASE = 3;
const WHOLE_TYPE = "all";
// A figure from fewer ships is in the tables, but is too frail for a title.
const FEW_SHIPS = 10;

const views = Object.fromEntries(
  Object.entries(run.views).map(([name, { columns, rows }]) => [
    name,
    rows.map((row) => Object.fromEntries(columns.map((column, at) => [column, row[at]]))),
  ]),
);

const where = (rows, equal) =>
  Object.entries(equal).reduce((left, [key, value]) => left.filter((row) => row[key] === value), [...rows]);
const rowsOf = (view, equal = {}) => where(views[view], equal);
const rowOf = (view, equal) => rowsOf(view, equal)[0];
const column = (rows, name) => rows.map((row) => row[name]);
const total = (rows, name) => rows.reduce((sum, row) => sum + (row[name] ?? 0), 0);
const distinct = (values) => [...new Set(values)];
const known = (value) => value !== null && value !== undefined;
const largest = (rows, measure) => rows.reduce((best, row) => (measure(row) > measure(best) ? row : best));
const extent = (values) => [largest(values, (value) => -value), largest(values, (value) => value)];
const grouped = (rows, name) =>
  new Map(distinct(column(rows, name)).map((value) => [value, where(rows, { [name]: value })]));

const UNKNOWN = "–";

// Making a format takes far longer than using it, and a chart words thousands of numbers.
const numberFormats = {};

function number(value, digits = 0, signDisplay = "negative") {
  if (!known(value)) return UNKNOWN;
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay };
  const format = (numberFormats[signDisplay + digits] ??= new Intl.NumberFormat("en-US", options));
  return format.format(value).replace("-", "−");
}

const percent = (value, digits = 0) => (known(value) ? `${number(value, digits)}%` : UNKNOWN);
const signedPercent = (value, digits = 0) => (known(value) ? `${number(value, digits, "exceptZero")}%` : UNKNOWN);
const counted = (count, noun = "ship") => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const partOf = (part, whole) => `${number(part)} of ${number(whole)}`;
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const listed = (items) => new Intl.ListFormat("en-GB").format(items);
const sentences = (...parts) => parts.filter(Boolean).join(" ");
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const agree = (count, one, many) => (count === 1 ? one : many);

/** A percentage that reads 0% only for none and 100% only for all. */
function share(part, whole) {
  const pct = Math.round((100 * part) / whole);
  return part && !pct ? "<1%" : part < whole && pct === 100 ? ">99%" : `${pct}%`;
}

/** A stored reason, with the settings that it names put into words. */
const inWords = (reason) => reason.replace("fit.min_ships", "the minimum").replace(/(?<=[a-z])[._](?=[a-z])/g, " ");

const fewNote = (count) => count < FEW_SHIPS && "These are too few ships to speak for a fleet.";
const frailNote = (curves) =>
  curves.some((curve) => known(curve.n_series) && curve.n_series < FEW_SHIPS) &&
  "The fit rests on too few distinct designs to be relied on.";
const withShare = (part, whole) => (whole < FEW_SHIPS ? "" : ` (${share(part, whole)})`);

/** A row's value, with its interval where it has one. */
const withEnds = (row, name, format) =>
  format(row[name]) +
  (known(row[`${name}_low`]) && known(row[`${name}_high`])
    ? ` [${format(row[`${name}_low`])} to ${format(row[`${name}_high`])}]`
    : "");

/** The text with control characters, and the marks that reverse its direction, spelt out. */
const printable = (text) =>
  text.replace(
    /[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** An element whose children are other elements or plain text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.map((child) => (typeof child === "string" ? printable(child) : child)));
  return made;
}

function tableElement({ title, headers, rows, left = [0] }) {
  const cells = (tag, row) =>
    element("tr", {}, ...row.map((cell, at) => element(tag, { className: left.includes(at) ? "words" : "" }, cell)));
  const head = element("thead", {}, cells("th", headers));
  const body = element("tbody", {}, ...rows.map((row) => cells("td", row)));
  return element("div", { className: "table" }, element("table", {}, element("caption", {}, title), head, body));
}
