// The look-up's fields and answers. reports/content/lookup.hpp describes LOOKUP.

const byId = (id) => document.getElementById("lookup-" + id);
const RELEASES = LOOKUP.releases;
// Each is kept in the page's address under this name, so that a query can be sent on, and survives Back.
const FIELDS = ["release", "formula", "constants"];

// Where NIST's file is not loaded, the printed numbers are the recovered ones, rounded as NIST printed them.
const printedAs = (isOurs) => (isOurs ? "Ours, rounded as published" : "As published");

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const paragraph = (className, ...children) => Object.assign(element("p", ...children), { className });
const warnings = (texts) => texts.filter(Boolean).map((text) => paragraph("lookup-warning", text));

// On a narrow screen each row becomes a block, and each cell shows its column's head.
function lookupTable(heads, rows) {
  const row = (cells) => element("tr", ...cells.map((text, c) => {
    const cell = element("td", ...(text ? [text.replace(/^-/, "−")] : []));
    if (c > 0) cell.dataset.head = heads[c];
    return cell;
  }));
  return element("table", element("thead", element("tr", ...heads.map((head) => element("th", head)))),
    element("tbody", ...rows.map(row)));
}

function misfitsOf(release, keys) {
  return keys.filter((key) => release.recovery?.misfits.includes(key)).map((key) =>
    `Some of what is printed for “${key}” does not fit the rest of the release. The recovered release does not use it.`);
}

function tablesFor(release, text) {
  const constants = namesInList(text).map((typed) => {
    const named = constantNamed(release, typed);
    if (!release.byKey.has(named.key)) throw new Refusal(`The ${release.name} release does not list the ${named.name}.`);
    return { ...named, ...release.byKey.get(named.key) };
  });
  if (constants.length === 0) return [];
  const uncertain = constants.filter((constant) => Number(constant.uncertainty) > 0);
  const pairs = uncertain.flatMap((a, i) => uncertain.slice(i + 1).map((b) =>
    [`r(${a.key}, ${b.key})`, publishedCorrelation(release, a, b) ?? "not at hand",
      recoveredCorrelation(release, a, b)]));
  const title = ({ name, key, unit }) => `${name} (${key})${unit && " in " + typesetUnit(unit)}`;
  const history = ({ key }) => RELEASES.filter((other) => other.byKey.has(key)).map((other) =>
    [other.name, other.byKey.get(key).published + (other.ours.values ? " (our rounding)" : ""),
      other.byKey.get(key).recovered]);
  return [
    lookupTable([`Value in ${release.name}`, printedAs(release.ours.values), "As recovered"],
      constants.map((constant) => [title(constant), constant.published, constant.recovered])),
    ...warnings([...constants.map(({ warning }) => warning), ...misfitsOf(release, constants.map(({ key }) => key))]),
    ...(pairs.length ? [lookupTable(["Correlation", printedAs(release.ours.correlations), "As recovered"], pairs)] : []),
    ...constants.map((constant) => element("details", element("summary", `History of the ${constant.name}`),
      lookupTable(["Release", "As published", "As recovered"], history(constant)))),
  ];
}

// A result with its `words`, or else only its `refusal`.
function attempt(compute, release, formula) {
  try {
    const result = compute(release, formula.steps);
    return { ...result, words: resultInWords(result, formula.unit) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: error.message };
  }
}

// It also holds the numbers with all their digits, for a program that reads the page.
function resultElement(way, result, unit) {
  const made = element("output", result.words);
  Object.assign(made.dataset, { way, value: result.value, uncertainty: uncertaintyOf(result) ?? 0, unit });
  return made;
}

function answerFor(release, text) {
  if (!text.trim()) return [];
  const typed = parseFormula(text);
  const constants = new Map(variablesOf(typed).map((name) => [name, constantNamed(release, name)]));
  const inKeys = typed.map(([operation, name]) => [operation, operation === "variable" ? constants.get(name).key : name]);
  const formula = new UnitFollower(new Map([...constants.values()].map(({ key, unit }) => [key, unit]))).follow(inKeys);

  const recovered = release.recovery && attempt(recoveredResult, release, formula);
  const printed = attempt(publishedResult, release, formula);
  if (!recovered?.words && !printed.words) throw new Refusal(recovered?.refusal ?? printed.refusal);
  // Where the recovered release has the constants and still refuses, the printed numbers must not answer instead.
  if (recovered?.refusal && !recovered.refusal.startsWith(NOT_RECOVERED)) throw new Refusal(recovered.refusal);

  const isOurs = release.ours.values || release.ours.correlations;
  const source = isOurs ? `From our numbers for ${release.name}, rounded as published`
    : `From the numbers published for ${release.name}`;
  const taken = [...constants].map(([name, constant]) => `“${name}” is the ${constant.name}`);
  const remarks = [
    ...warnings([...[...constants.values()].map(({ warning }) => warning), ...formula.warnings]),
    paragraph("lookup-taken", [...(taken.length ? [taken.join("; ") + "."] : []), ...formula.notes].join(" ")),
  ];
  if (!recovered?.words) {
    return [paragraph("lookup-result", resultElement("published", printed, formula.unit)),
      paragraph("lookup-source", `${source}.`),
      ...warnings([recovered?.refusal, ...printed.doubts]), ...remarks];
  }
  const keys = variablesOf(formula.steps);
  const comparison = printed.words
    ? [": ", resultElement("published", printed, formula.unit), ". ",
      [...faultsOfPrinted(printed, recovered), ...printed.cut].join(" ")]
    : [" there is no result. ", printed.refusal];
  return [paragraph("lookup-result", resultElement("recovered", recovered, formula.unit)),
    paragraph("lookup-source", `From the recovered release of ${release.name}.`),
    ...warnings([release.recovery.warning, ...recovered.doubts]), ...remarks,
    paragraph("lookup-printed", source, ...comparison), ...warnings(misfitsOf(release, keys))];
}

function show(target, make, text) {
  target.replaceChildren();  // so that no fault can leave an old answer under a new question
  try {
    const release = RELEASES.find(({ name }) => name === byId("release").value);
    if (!release) throw new Refusal("The address names a release that this page does not hold. Choose one above.");
    target.append(...make(release, text));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    target.append(paragraph("lookup-refusal", error.message));
  }
}

function update() {
  show(byId("answer"), answerFor, byId("formula").value);
  show(byId("tables"), tablesFor, byId("constants").value);
}

function defaultQuery() {
  const latest = RELEASES.at(-1);
  const keys = latest.recovery ? ["me", "alph", "ryd"] : latest.constants.slice(0, 2).map(({ key }) => key);
  return { release: latest.name, constants: keys.join(", "),
    formula: latest.recovery ? "α^2 * mₑ * c / (2 * h)" : keys.map((key) => `[${key}]`).join(" / ") };
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  for (const field of FIELDS) byId(field).value = query.get(field) ?? defaultQuery()[field];
  update();
}

function writeAddress() {
  try {
    history.replaceState(null, "", `?${new URLSearchParams(FIELDS.map((field) => [field, byId(field).value]))}#lookup`);
  } catch (error) {
    if (error.name !== "SecurityError") throw error;  // a page in a sandbox has no address of its own
  }
}

for (const release of RELEASES) {
  release.coefficients = release.coefficients.split(" ");
  release.byKey = new Map(release.constants.map((constant) => [constant.key, constant]));
  Object.assign(LOOKUP.units, release.units);
}
byId("release").append(...RELEASES.map(({ name }) => new Option(name)));
byId("names").append(...RELEASES.at(-1).constants.map(({ name, key }) => new Option(name, key)));
for (const field of FIELDS) {
  byId(field).addEventListener(field === "release" ? "change" : "input", () => {
    writeAddress();
    update();
  });
}
// After Back, a browser may put old text in the fields and tell nobody. So the address alone says what they hold.
for (const event of ["pageshow", "popstate"]) window.addEventListener(event, readAddress);
document.getElementById("lookup").hidden = false;
readAddress();
