// The names of the constants, by the rules of Glossary::meanings in core/model/glossary.cpp.

const SPELLED_LETTERS = new Map(Object.entries(LOOKUP.spellings.letters));
const SPELLED_WORDS = new Map(Object.entries(LOOKUP.spellings.words));
// An everyday name up to this length is a symbol, in which case matters.
const LONGEST_SYMBOL = 5;

// "mu0" for "μ₀" and "mu_0".
const typedSymbol = (symbol) => [...symbol.replaceAll("_over_", "/").replace(/[*_{}^$\\ ]/g, "")]
  .map((letter) => SPELLED_LETTERS.get(letter) ?? letter).join("");

// A name's words and numbers, run together, in lower case and with abbreviations spelled out.
const comparableName = (name) => (name.replaceAll("mom.um", "momentum").match(/\d+|[A-Z]+[a-z]*|[a-z]+/g) ?? [])
  .map((word) => SPELLED_WORDS.get(word.toLowerCase()) ?? word.toLowerCase()).join("");

// A Map from each spelling to the constants that have it, in the glossary's order.
function indexOfNames(spellingsOf) {
  const index = new Map();
  for (const constant of LOOKUP.glossary) {
    for (const spelling of spellingsOf(constant)) index.set(spelling, [...(index.get(spelling) ?? []), constant]);
  }
  return index;
}

const isSymbol = (name) => new TextEncoder().encode(name).length <= LONGEST_SYMBOL;
const BY_KEY = indexOfNames(({ key }) => [key]);
const BY_NAME = indexOfNames(({ names }) => names.map(comparableName));
const BY_EVERYDAY_NAME = indexOfNames(({ everyday }) => everyday.filter((name) => !isSymbol(name)).map(comparableName));
const BY_SYMBOL = indexOfNames(({ symbol }) => (symbol ? [typedSymbol(symbol)] : []));
const BY_EVERYDAY_SYMBOL = indexOfNames(({ everyday }) => everyday.filter(isSymbol).map(typedSymbol));

// Every constant that a person may mean, the likeliest first.
function meanings(typed) {
  const [name, symbol] = [comparableName(typed), typedSymbol(typed)];
  return [...new Set([BY_KEY.get(typed), BY_NAME.get(name), BY_EVERYDAY_NAME.get(name), BY_SYMBOL.get(symbol),
    BY_EVERYDAY_SYMBOL.get(symbol)].flatMap((found) => found ?? []))];
}

function suggestionFor(typed) {
  const [SHORTEST_PART, MOST_SUGGESTIONS] = [4, 3];
  const part = comparableName(typed);
  const near = LOOKUP.glossary.filter(({ names }) =>
    part.length >= SHORTEST_PART && comparableName(names[0]).includes(part));
  const named = near.slice(0, MOST_SUGGESTIONS).map(({ key, names }) => `the ${names[0]} (${key})`);
  return named.length ? ` Is it ${named.join(" or ")}?` : "";
}

// The `key`, `name` and `unit` of what was typed, and a `warning` if that often means something else.
function constantNamed(release, typed) {
  // Names are compared without such characters, so "hartree²" would pass for the hartree.
  if (/[⁰¹²³⁴-⁹⁻]/.test(typed)) {
    throw new Refusal(`“${typed}” is not a name. Write powers with ^ and products with *, as in α^2*mₑ.`);
  }
  const [meant, ...others] = meanings(typed);
  const listed = release.byKey.get(meant?.key ?? typed);
  if (!meant && !listed) throw new Refusal(`No constant has the name or key “${typed}”.${suggestionFor(typed)}`);
  const rival = others.find(({ everyday }) => everyday.includes(typed));
  // A recovered release is computed with the glossary's formulas, and so is in the glossary's units.
  const unit = meant && (release.recovery || !listed?.unit) ? meant.unit : listed.unit;
  return { key: meant?.key ?? typed, name: meant?.names[0] ?? listed.name, unit,
    warning: rival
      && `“${typed}” is NIST's key for the ${meant.names[0]}. For the ${rival.names[0]}, write “${rival.key}”.` };
}

// The names in a list. A comma separates them, unless it is part of one, as in "Loschmidt constant (273.15 K, 100 kPa)".
function namesInList(text) {
  const hasComma = ({ names, symbol }) => [...names, symbol].some((name) => name.includes(","));
  const pieces = text.split(",").filter((piece) => piece.trim());
  const found = [];
  while (pieces.length) {
    const pair = pieces.slice(0, 2);
    const joined = pair.join(",").trim();
    // A piece such as "α" has nothing that names are compared by, and would vanish into its neighbour.
    const isOneName = BY_SYMBOL.has(typedSymbol(joined))
      || (pair.every(comparableName) && meanings(joined).some(hasComma));
    found.push(pieces.splice(0, isOneName ? 2 : 1).join(",").trim());
  }
  return found;
}
