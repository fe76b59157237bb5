// The unit of a result, by the rules of audit/units/formula_units.cpp and core/units/.
//
// A unit has its `spelling`, its `dimension` in the base units, and its `size` in SI units. Each is a Map from
// names to powers. The names in a size are whole numbers, "pi", and the keys of constants.

// Powers are whole multiples of 1/5040, so that three thirds are exactly one.
const PARTS_OF_A_POWER = 5040;
const PURE = { spelling: new Map(), dimension: new Map(), size: new Map() };

// a·b^power
function unitProduct(a, b, power = 1) {
  const combined = (part) => {
    const powers = new Map(a[part]);
    for (const [name, own] of b[part]) {
      powers.set(name, Math.round(((powers.get(name) ?? 0) + own * power) * PARTS_OF_A_POWER) / PARTS_OF_A_POWER);
    }
    return new Map([...powers].filter(([, sum]) => sum !== 0));
  };
  return { spelling: combined("spelling"), dimension: combined("dimension"), size: combined("size") };
}

function unitFrom(text) {
  const { spelling, dimension, size } = LOOKUP.units[text];
  return { spelling: new Map(spelling), dimension: new Map(dimension), size: new Map(size) };
}

const isSpelledAlike = (a, b) => String([...a.spelling]) === String([...b.spelling]);

// The same unit with the fewest symbols: J for kg m² s⁻². Only units of size 1 are exchanged, so MeV stays.
function simplified(unit) {
  let rest = PURE;
  for (const [symbol, power] of unit.spelling) {
    if (LOOKUP.units[symbol]?.size.length === 0) rest = unitProduct(rest, unitFrom(symbol), power);
  }
  const withBaseUnits = (start) => {
    const missing = unitProduct(rest, start, -1).dimension;
    return LOOKUP.base_units.reduce((made, base) => unitProduct(made, unitFrom(base), missing.get(base) ?? 0), start);
  };
  const choices = [rest, withBaseUnits(PURE), ...LOOKUP.derived_units.flatMap((symbol) =>
    [1, -1].map((power) => withBaseUnits(unitProduct(PURE, unitFrom(symbol), power))))];
  // What a reader has to take in: each symbol, and less so each step of its power.
  const length = ({ spelling }) => [...spelling.values()].reduce((sum, power) => sum + 2 + Math.abs(power), 0);
  const shortest = choices.reduce((best, choice) => (length(choice) < length(best) ? choice : best));
  return unitProduct(unitProduct(unit, rest, -1), shortest);
}

// "2", or "(1/2)".
function powerText(power) {
  let denominator = 1;
  while (Math.round(power * PARTS_OF_A_POWER) * denominator % PARTS_OF_A_POWER !== 0) ++denominator;
  return denominator === 1 ? String(power) : `(${Math.round(power * denominator)}/${denominator})`;
}

// "J mol^-1 K^-1", as in NIST's listings.
function unitText({ spelling }) {
  const ordered = [...spelling].sort(([, a], [, b]) => Math.sign(b) - Math.sign(a));
  return ordered.map(([symbol, power]) => (power === 1 ? symbol : `${symbol}^${powerText(power)}`)).join(" ");
}

const raised = (integer) => [...String(integer)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("");
const typesetUnit = (text) => text.replace(/\bohm\b/g, "Ω").replace(/\^\{?(-?\d+)\}?/g, (_, power) => raised(power));
const unitInWords = (unit) => typesetUnit(unitText(simplified(unit))) || "a pure number";

// Follows the units through a formula whose variables are keys, and writes into it any factor that a sum needs.
//
// Each term on its stack has its `steps`; a `unit`, unless it is made of numbers alone, when it fits whatever it
// is added to; its `number`, if it is one; the `coefficient` among its factors; and whether its unit `isLost`.
class UnitFollower {
  constructor(unitTexts) {
    this.unitTexts = unitTexts;  // by key
    this.notes = new Set();
    this.warnings = new Set();
  }

  follow(steps) {
    const stack = [];
    for (const step of steps) {
      const count = step[0] === "call" ? 1 : OPERATIONS[step[0]]?.length ?? 0;
      const operands = stack.splice(stack.length - count);
      const term = this.take(step, ...operands);
      stack.push({ coefficient: 1, ...term, steps: [...operands.flatMap((operand) => operand.steps), step] });
    }
    const [result] = stack;
    return { steps: result.steps, unit: this.textOf(result), notes: [...this.notes], warnings: [...this.warnings] };
  }

  take([operation, text], a, b) {
    const plainNumber = (number) => ({ number, coefficient: Math.abs(number) });
    switch (operation) {
      case "number": return plainNumber(Number(text));
      case "pi": return plainNumber(Math.PI);
      case "variable": return { unit: unitFrom(this.unitTexts.get(text)) };
      case "negate": return { ...a, number: a.number && -a.number };
      case "multiply": return this.product(a, b, 1);
      case "divide": return this.product(a, b, -1);
      case "add": case "subtract": {
        const number = operation === "add" ? a.number + b.number : a.number - b.number;
        return Number.isNaN(number) ? this.sum(a, b, "added or subtracted") : plainNumber(number);
      }
      case "atan2":
        this.sum(a, b, "compared");
        return { unit: PURE };
      case "power":
        this.pure(b, "an exponent");
        return b.number === undefined ? this.pure(a, "a power that is not a plain number") : this.power(a, b.number);
      default:
        if (text === "sqrt") return this.power(a, 0.5);
        return text === "abs" ? a : this.pure(a, text);
    }
  }

  product(a, b, power) {
    const isNumber = a.number !== undefined && b.number !== undefined;
    return { unit: (a.unit ?? b.unit) && unitProduct(a.unit ?? PURE, b.unit ?? PURE, power), isLost: a.isLost || b.isLost,
      number: isNumber ? a.number * b.number ** power : undefined, coefficient: a.coefficient * b.coefficient ** power };
  }

  power(term, power) {
    const unit = term.unit && unitProduct(PURE, term.unit, power);
    const isOdd = unit && power !== 0 && !isSpelledAlike(unitProduct(PURE, unit, 1 / power), term.unit);
    return { unit, isLost: term.isLost || isOdd, number: term.number === undefined ? undefined : term.number ** power,
      coefficient: term.coefficient ** power };
  }

  sum(a, b, verb) {
    if (!a.unit || !b.unit) return this.beside(a.unit ? a : b);
    if (a.isLost || b.isLost) return { unit: a.unit, isLost: true };
    if (unitProduct(a.unit, b.unit, -1).dimension.size === 0) {
      return { unit: a.unit, isLost: !this.convert(b, a.unit, b.coefficient / a.coefficient) };
    }
    this.warnings.add(`Here ${unitInWords(a.unit)} and ${unitInWords(b.unit)} are ${verb}, although they have unlike `
      + "dimensions. Their numbers were used as they stand.");
    return { unit: a.unit, isLost: true };
  }

  // In x + 1 the number has the unit of x. But the 1 of 1 + a/b is pure, even if a is in MeV and b in J.
  beside(term) {
    const { unit, isLost } = term;
    if (!unit || isLost || unit.dimension.size > 0 || unit.size.size === 0) return { unit, isLost };
    this.convert(term, PURE, term.coefficient);
    return { unit: PURE };
  }

  // The logarithm of a quantity with a unit is common, and only shifts the result. So it gets no warning.
  pure(term, use) {
    if (!term.unit || term.isLost) return { unit: term.unit && PURE };
    if (term.unit.dimension.size === 0) {
      this.convert(term, PURE, term.coefficient);
    } else if (!/^(log|ln)/.test(use)) {
      this.warnings.add(`Here ${use} needs a pure number, but gets ${unitInWords(term.unit)}. `
        + "The number was used as it stands.");
    }
    return { unit: PURE };
  }

  // False if the formula seems to have a factor of its own for that: one that lies nearer to ours than to 1.
  convert(term, target, coefficient) {
    const factors = [...unitProduct(term.unit, target, -1).size];
    if (factors.length === 0) return true;
    const logarithm = factors.reduce((sum, [name, power]) => sum + power * Math.log(name === "pi" ? Math.PI : name), 0);
    const restsOnConstants = Number.isNaN(logarithm);
    const [from, to] = [term.unit, target].map((unit) => typesetUnit(unitText(unit)) || "a pure number");
    if (restsOnConstants ? coefficient !== 1 : Math.abs(Math.log(coefficient) - logarithm) < Math.abs(logarithm) / 2) {
      this.warnings.add(`Here ${from} was not converted to ${to}, `
        + "as the formula seems to have a factor of its own for that.");
      return false;
    }
    this.notes.add(`Here ${from} is converted to ${to}.`);
    for (const [name, power] of factors) term.steps.push(...parseFormula(`${name}^${powerText(power)}`), ["multiply"]);
    return true;
  }

  // As the listing writes it, where one of the constants has this unit.
  textOf({ unit, isLost }) {
    if (!unit || isLost || unit.spelling.size === 0) return "";
    return [...this.unitTexts.values()].find((text) => isSpelledAlike(unitFrom(text), unit))
      ?? unitText(simplified(unit));
  }
}
