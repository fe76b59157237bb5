// The look-up. reports/content/lookup.cpp describes RELEASES.

const byId = (id) => document.getElementById("lookup-" + id);
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const inTriangle = (i, j) => (Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j);
const plain = (name) => name.toLowerCase().replace(/[^a-z0-9]/g, "");

// Where NIST's file is not loaded, the printed numbers are the recovered ones, rounded as NIST printed them.
const printedAs = (isOurs) => (isOurs ? "Ours, rounded as published" : "As published");

function constantIn(release, typed) {
  const found = release.constants.find((constant) => constant.key === typed)
    ?? release.constants.find((constant) => constant.names.includes(typed.replace(/_/g, "")))
    ?? release.constants.find((constant) => constant.names.some((name) => name.length > 5 && plain(name) === plain(typed)));
  if (!found) throw new RangeError(`The ${release.name} release has no constant “${typed}”.`);
  return found;
}

// As it is printed; undefined if the release's table lacks one of the two.
function publishedCorrelation(release, a, b) {
  if (a.row === undefined || b.row === undefined) return undefined;
  const text = release.coefficients[inTriangle(a.row, b.row)];
  return a.inverse === b.inverse || Number(text) === 0 ? text : text.startsWith("-") ? text.slice(1) : "-" + text;
}

// The relative change of a product of powers for each independent source of uncertainty. The sensitivities are
// summed first, so that what cancels does so exactly.
function recoveredShifts(release, powers) {
  if (!release.factor || powers.some(([constant]) => !constant.sensitivities)) return undefined;
  const sum = release.factor.map(() => 0);
  for (const [constant, power] of powers) {
    for (const [j, sensitivity] of constant.sensitivities) sum[j] += power * Math.sign(constant.value) * sensitivity;
  }
  return sum.map((_, k) => dot(sum, release.factor.map((row) => row[k])));
}

function recoveredCorrelation(release, a, b) {
  if (a.family === undefined || b.family === undefined) return undefined;
  const [x, y] = [a, b].map((constant) => recoveredShifts(release, [[constant, Math.sign(constant.value)]]));
  const decimals = parseInt(release.pinned[inTriangle(a.family, b.family)], 36);
  return (dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y))).toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

function publishedVariance(release, powers) {
  const uncertain = powers.filter(([constant, power]) => constant.uncertainty > 0 && power !== 0);
  let variance = 0;
  for (const [a, p] of uncertain) {
    for (const [b, q] of uncertain) {
      const r = a === b ? 1 : Number(publishedCorrelation(release, a, b));
      variance += r * p * q * (a.uncertainty / a.value) * (b.uncertainty / b.value);
    }
  }
  return variance;
}

// "alph^2 * me * c / (2 h)" as pairs of a constant, or a plain number, and its power.
function parseProduct(release, text) {
  const tokens = text.replace(/−/g, "-").match(/\d*\.?\d+(?:e[-+]?\d+)?|\w+|\*\*|\S/g) ?? [];
  const take = (...wanted) => wanted.includes(tokens[0]) && tokens.shift();
  const refuse = () => {
    throw new RangeError(`Expected a product such as “e^2 / h”, but found ${tokens.length ? `“${tokens[0]}”` : "its end"}.`);
  };
  const number = () => (/^[\d.]/.test(tokens[0] ?? "") ? Number(tokens.shift()) : refuse());
  const exponent = () => {
    const bracketed = take("(");
    const power = (take("-") ? -1 : 1) * number() / (bracketed && take("/") ? number() : 1);
    return !bracketed || take(")") ? power : refuse();
  };
  const base = () => {
    if (take("(")) return ((inner) => (take(")") ? inner : refuse()))(product());
    if (take("pi")) return [[{ value: Math.PI, uncertainty: 0, sensitivities: [] }, 1]];
    if (/^[a-z]/i.test(tokens[0] ?? "")) return [[constantIn(release, tokens.shift()), 1]];
    return [[{ value: number(), uncertainty: 0, sensitivities: [] }, 1]];
  };
  const product = () => {
    const powers = [];
    do {
      const sign = powers.length && take("*", "/") === "/" ? -1 : 1;
      const factors = base();
      const power = take("^", "**") ? exponent() : 1;
      powers.push(...factors.map(([constant, p]) => [constant, sign * power * p]));
    } while (tokens.length && tokens[0] !== ")");
    return powers;
  };
  const powers = product();
  return tokens.length ? refuse() : powers;
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function listing(caption, heads, rows) {
  const row = (cells) => element("tr", ...cells.map((text, c) => {
    const cell = element("td", ...(text ? [text.replace(/^-/, "−")] : []));
    if (c > 0) cell.dataset.head = heads[c];
    return cell;
  }));
  const table = element("table", element("thead", element("tr", ...heads.map((head) => element("th", head)))),
    element("tbody", ...rows.map(row)));
  return [Object.assign(element("p", caption), { className: "lead" }), Object.assign(element("div", table), { className: "listing stacks" })];
}

function tablesFor(release, constants) {
  const pairs = constants.flatMap((a, i) => constants.slice(i + 1).map((b) => [a, b]))
    .filter((pair) => pair.every((constant) => constant.uncertainty > 0));
  const history = (constant) => RELEASES.flatMap((other) => other.constants.filter(({ key }) => key === constant.key)
    .map((then) => [other.name, then.published + (other.ours.values ? " (our rounding)" : ""), then.recovered]));
  return [
    ...listing(`Values in ${release.name}`, ["Constant", printedAs(release.ours.values), "As recovered"],
      constants.map((constant) => [`${constant.names[0]} (${constant.key})${constant.unit && " in " + constant.unit}`,
        constant.published, constant.recovered])),
    ...(pairs.length ? listing("Correlations", ["Pair", printedAs(release.ours.correlations), "As recovered"], pairs.map(([a, b]) =>
      [`${a.key}, ${b.key}`, publishedCorrelation(release, a, b), recoveredCorrelation(release, a, b)])) : []),
    ...constants.map((constant) => element("details", element("summary", `History of the ${constant.names[0]}`),
      listing("", ["Release", "As published", "As recovered"], history(constant))[1])),
  ];
}

function answerFor(release, powers) {
  const size = Math.exp(powers.reduce((sum, [constant, power]) => sum + power * Math.log(Math.abs(constant.value)), 0));
  const shifts = recoveredShifts(release, powers);
  const variances = { published: publishedVariance(release, powers), recovered: shifts ? dot(shifts, shifts) : NaN };
  const inWords = (way) => {
    const relative = Math.sqrt(variances[way]);
    byId("answer").dataset[way] = size * relative;
    if (variances[way] < 0) return `does not exist, as its relative variance is negative (${variances[way].toExponential(1)})`;
    if (Number.isNaN(relative)) return "is not available, for want of correlations";
    return relative === 0 ? "is zero" : `is ${(size * relative).toExponential(1)} (relative ${relative.toExponential(1)})`;
  };
  const printed = release.ours.values || release.ours.correlations ? "our numbers, rounded as published," : "the published numbers";
  return [`From ${printed} its uncertainty ${inWords("published")}. From the recovered release it ${inWords("recovered")}.`];
}

function show(target, make) {
  try {
    target.replaceChildren(...make(RELEASES[byId("release").value]));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    for (const way in target.dataset) delete target.dataset[way];
    target.replaceChildren(element("strong", error.message));
  }
}

function update() {
  const typed = byId("constants").value.split(",").map((name) => name.trim()).filter(Boolean);
  show(byId("tables"), (release) => tablesFor(release, typed.map((name) => constantIn(release, name))));
  show(byId("answer"), (release) => answerFor(release, parseProduct(release, byId("product").value)));
}

for (const release of RELEASES) release.coefficients = release.coefficients.split(" ");
byId("release").append(...RELEASES.map((release, k) => new Option(release.name, k)));
byId("release").value = RELEASES.length - 1;
byId("names").append(...RELEASES.at(-1).constants.map((constant) => new Option(constant.names[0], constant.key)));
if (!RELEASES.at(-1).factor) {
  byId("constants").value = RELEASES.at(-1).constants.slice(0, 2).map(({ key }) => key).join(", ");
  byId("product").value = byId("constants").value.replace(",", " /");
}
document.getElementById("lookup").addEventListener("input", update);
document.getElementById("lookup").hidden = false;
update();
