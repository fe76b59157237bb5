// A formula's value and uncertainty, to first order, from the recovered release and from the printed numbers.
// It follows audit/recovery/use.cpp. A result has a `value` and a `variance`, and the `doubts` that go with them.

// A fault that moves a result by less than this share of its uncertainty is not mentioned.
const TOLERATED = 0.1;
// A result with no uncertainty is shown to this many digits, or with all of them if it has few more.
const DIGITS_OF_EXACT = 18;
const MOST_DIGITS_OF_EXACT = 30;

const NOT_RECOVERED = "The recovered release has no value for";

const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const rootMeanSquare = (numbers) => Math.sqrt(dot(numbers, numbers) / Math.max(1, numbers.length));
const inTriangle = (i, j) => (Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j);
const inputTerm = (input, value) => ({ value, slopes: new Map([[input, ONE]]) });
const uncertaintyOf = ({ variance }) => (variance.isClearOfZero && variance.sign > 0 ? variance.pow(HALF) : undefined);

// As it is printed; undefined if the release's table lacks one of the two.
function publishedCorrelation(release, a, b) {
  if (a.row === undefined || b.row === undefined) return undefined;
  const text = release.coefficients[inTriangle(a.row, b.row)];
  if (a.inverse === b.inverse || Number(text) === 0) return text;
  return text.startsWith("-") ? text.slice(1) : "-" + text;
}

// To the decimals that are pinned.
function recoveredCorrelation(release, a, b) {
  if (a.family === undefined || b.family === undefined) return undefined;
  const { factor, pinned } = release.recovery;
  const [x, y] = [a, b].map(({ sensitivities }) =>
    factor.map((_, k) => sensitivities.reduce((sum, [j, sensitivity]) => sum + sensitivity * factor[j][k], 0)));
  const decimals = parseInt(pinned[inTriangle(a.family, b.family)], 36);
  return (dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y))).toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

// Moves the inputs by a few typical sets of errors, and compares the result with its linear prediction.
// `moveOf(input, errors)` is an input's change, where errors(k) is the error of source k, in uncertainties.
function doubtsOfLinearity(result, valueWith, moveOf) {
  const TRIALS = 3;
  const tolerated = (uncertaintyOf(result)?.size ?? -Infinity) + Math.log10(TOLERATED);
  const departs = (trial) => {
    const errors = (k) => Real.from((Math.SQRT2 * Math.sin((k + 1) ** 2 * trial)).toFixed(3));  // of variance 1
    const linear = Real.sum([...result.slopes].map(([input, slope]) => slope.times(moveOf(input, errors))));
    const departure = valueWith((input) => moveOf(input, errors)).minus(result.value).minus(linear);
    return departure.isClearOfZero && departure.size > tolerated;
  };
  try {
    if (!Array.from({ length: TRIALS }, (_, k) => k + 1).some(departs)) return [];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;  // a refusal means that the errors reach past its domain
  }
  return ["The formula is far from linear within the uncertainties of its constants, so this first-order result is not "
    + "reliable. Use “constaudit propagate” with a higher order or with Monte Carlo."];
}

// The other releases that would print the same digits spread the result. See core/model/recovered_figures.cpp.
function doubtsOfPinning(recovery, relativeSlopes, shifts, uncertainty) {
  const COVERAGE_FACTOR = 2;
  const direction = shifts.map((shift) => shift.over(uncertainty).toNumber());
  const slopes = relativeSlopes.map(([j, slope]) => [j, slope.over(uncertainty).toNumber()]);
  const moves = recovery.doubts.map(({ values }) => slopes.reduce((sum, [j, slope]) => sum + slope * values[j], 0));
  const stretches = recovery.doubts.map(({ thousandths }) => {
    const triangle = thousandths.split(" ");
    const row = (i) => direction.map((_, j) => triangle[inTriangle(i, j)] / 1000);
    return dot(direction, direction.map((_, i) => dot(direction, row(i))));
  });
  const ofValue = COVERAGE_FACTOR * rootMeanSquare(moves);
  const ofUncertainty = COVERAGE_FACTOR * rootMeanSquare(stretches) / 2;  // half as much as its square changes
  const allowed = "is poorly pinned: the release's printed digits would allow one that differs by about";
  return [ofValue > TOLERATED && `The value ${allowed} ${Number(ofValue.toPrecision(1))} of its uncertainty.`,
    ofUncertainty > TOLERATED && `The uncertainty ${allowed} ${Math.round(100 * ofUncertainty)}%.`].filter(Boolean);
}

// Each constant is replaced by its formula in the independent ones, so that all their relations hold.
function recoveredResult(release, steps) {
  const { independent, formulas, factor } = release.recovery;
  const valueOf = (j) => Real.from(independent[j].value);
  const evaluated = (inputAt) => {
    const known = new Map();
    const termOf = (key) => {
      const j = independent.findIndex((constant) => constant.key === key && constant.value);
      if (j < 0 && !Object.hasOwn(formulas, key)) throw new Refusal(`${NOT_RECOVERED} “${key}”.`);
      if (!known.has(key)) {
        known.set(key, j >= 0 ? inputAt(j) : evaluate(formulas[key].split(" ").map((step) => step.split(":")), termOf));
      }
      return known.get(key);
    };
    return evaluate(steps, termOf);
  };
  const { value, slopes } = evaluated((j) => inputTerm(j, valueOf(j)));

  // Source k of uncertainty changes the independent constant j by the share factor[j][k] of itself.
  const relativeSlopes = [...slopes].map(([j, slope]) => [j, slope.times(valueOf(j))]);
  const shifts = factor.map((_, k) => Real.sum(relativeSlopes.map(([j, slope]) => slope.times(Real.from(factor[j][k])))));
  const result = { value, slopes, variance: Real.sum(shifts.map((shift) => shift.times(shift))) };
  const moveOf = (j, errors) =>
    valueOf(j).times(Real.sum(factor[j].map((entry, k) => Real.from(entry).times(errors(k)))));
  const valueWith = (move) => evaluated((j) => constantTerm(valueOf(j).plus(move(j)))).value;
  const uncertainty = uncertaintyOf(result);
  return { ...result, doubts: [...doubtsOfLinearity(result, valueWith, moveOf),
    ...(uncertainty ? doubtsOfPinning(release.recovery, relativeSlopes, shifts, uncertainty) : [])] };
}

const halfUnitOf = (decimal) => new Real(5n, Real.from(decimal).exponent - 1);
const magnitude = (x) => (x.sign < 0 ? x.negated() : x);

// What the last printed digits could do at worst. `pairs` has the terms of the variance.
function doubtsOfRounding(result, pairs) {
  const uncertainty = uncertaintyOf(result);
  if (!uncertainty) return [];
  const ofValue = Real.sum([...result.slopes].map(([a, slope]) => magnitude(slope).times(halfUnitOf(a.value))));
  const ofCoefficients = pairs.filter(({ a, b }) => a !== b)
    .map(({ weight, r }) => magnitude(weight).times(halfUnitOf(r)));
  const ofUncertainties = [...result.slopes.keys()].map((constant) => {
    const row = Real.sum(pairs.filter(({ a }) => a === constant).map(({ term }) => term));
    return TWO.times(magnitude(row)).times(halfUnitOf(constant.uncertainty)).over(Real.from(constant.uncertainty));
  });
  const exceedsHalfOf = (change, whole) => change.minus(whole.times(HALF)).sign > 0;
  const cause = "The rounding of the printed numbers could";
  return [exceedsHalfOf(ofValue, uncertainty) && `${cause} move the value by more than half its uncertainty.`,
    exceedsHalfOf(Real.sum([...ofCoefficients, ...ofUncertainties]), result.variance)
      && `${cause} change the variance by more than half.`].filter(Boolean);
}

function publishedResult(release, steps) {
  const evaluated = (inputAt) => evaluate(steps, (key) => {
    const constant = release.byKey.get(key);
    if (!constant) throw new Refusal(`The ${release.name} release lists no value for “${key}”.`);
    return Number(constant.uncertainty) > 0 ? inputAt(constant) : constantTerm(Real.from(constant.value));
  });
  const { value, slopes } = evaluated((constant) => inputTerm(constant, Real.from(constant.value)));
  const shifts = [...slopes].map(([constant, slope]) => [constant, slope.times(Real.from(constant.uncertainty))]);
  const pairs = shifts.flatMap(([a, x]) => shifts.map(([b, y]) => {
    const r = a === b ? "1" : publishedCorrelation(release, a, b);
    if (r === undefined) throw new Refusal(`No correlation of “${a.key}” and “${b.key}” is at hand.`);
    return { a, b, r, weight: x.times(y), term: x.times(y).times(Real.from(r)) };
  }));
  const result = { value, slopes, variance: Real.sum(pairs.map(({ term }) => term)) };
  const inputs = [...slopes.keys()];
  const moveOf = (constant, errors) => Real.from(constant.uncertainty).times(errors(inputs.indexOf(constant)));
  const valueWith = (move) => evaluated((constant) => constantTerm(Real.from(constant.value).plus(move(constant)))).value;
  const cut = variablesOf(steps).filter((key) => release.byKey.get(key).cut)
    .map((key) => `The exact constant “${key}” is printed with only its first digits.`);
  const doubts = [...doubtsOfLinearity(result, valueWith, moveOf), ...doubtsOfRounding(result, pairs), ...cut];
  return { ...result, cut, doubts };
}

// A number of units of 10^place as CODATA prints it, with `suffix` after its digits. See core/exact/number.cpp.
function concise(units, place, suffix) {
  const SMALLEST_PLAIN_PLACE = -3;
  const leadingPlace = unsigned(units).toString().length - 1 + place;
  const isPlain = place <= 0 && leadingPlace >= SMALLEST_PLAIN_PLACE;
  const decimals = (isPlain ? 0 : leadingPlace) - place;
  const digits = unsigned(units).toString().padStart(decimals + 1, "0");
  const [whole, fraction] = [digits.slice(0, digits.length - decimals), digits.slice(digits.length - decimals)];
  // Digits go in threes, but a single one is never left alone at either end of a group of four.
  const grouped = (whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, "\u202F") : whole)
    + (fraction && "." + fraction.replace(/\d{3}(?=\d\d)/g, "$&\u202F"));
  return (units < 0n ? "−" : "") + grouped + suffix + (isPlain ? "" : ` ×\u00A010${raised(leadingPlace)}`);
}

// The place of the last of so many digits. Rounding may carry, as from 99.7 to 100.
function placeForDigits(x, digits) {
  const place = x.leadingPlace - digits + 1;
  return unsigned(x.roundedAt(place)) === tenTo(digits) ? place + 1 : place;
}

// "25 812.807 4434(84) Ω". It shows no digit that the arithmetic has not settled.
function resultInWords(result, unit) {
  const { value, variance } = result;
  const withUnit = (number) => `${number} ${typesetUnit(unit)}`.trim();
  const settled = (place, error) => {
    if (error < place - CLEAR_DIGITS) return value.roundedAt(place);
    throw new Refusal(`It needs more than the ${DIGITS} digits that this page has. Try “constaudit propagate”.`);
  };
  const uncertainty = uncertaintyOf(result);
  if (uncertainty) {
    const place = placeForDigits(uncertainty, 2);
    return withUnit(concise(settled(place, value.error), place, `(${uncertainty.roundedAt(place)})`));
  }
  if (variance.isClearOfZero) throw new Refusal("Its variance comes out negative, which is impossible.");

  const error = logOfSum(value.error, variance.upperSize / 2);
  const exactness = result.cut?.length ? "" : " (exact)";
  const remark = result.slopes.size > 0 ? " (the uncertainties cancel, to first order)" : exactness;
  if (value.isZero && variance.isZero) return withUnit("0") + remark;
  if (!value.isClearOfZero) return withUnit(`0, to within 10${raised(Math.ceil(logOfSum(value.size, error)))}`);
  const allDigits = unsigned(value.significand).toString().replace(/0+$/, "").length;
  if (error === -Infinity && allDigits <= MOST_DIGITS_OF_EXACT) {
    const isShortInteger = value.leadingPlace < DIGITS_OF_EXACT;  // 100 is not written as 1 × 10²
    const place = Math.min(value.leadingPlace - allDigits + 1, isShortInteger ? 0 : Infinity);
    return withUnit(concise(value.roundedAt(place), place, "")) + remark;
  }
  const place = placeForDigits(value, DIGITS_OF_EXACT);
  return withUnit(concise(settled(place, error), place, "…")) + remark;
}

// How the printed numbers mislead, where they do. Both results must have been put in words.
function faultsOfPrinted(printed, recovered) {
  const [right, own] = [recovered, printed].map(uncertaintyOf);
  if (!right) return own ? ["That uncertainty comes from rounding alone."] : [];
  const inUncertainties = (x) => Math.abs(x.over(right).toNumber());
  const [ratio, shift] = [own ?? ZERO, printed.value.minus(recovered.value)].map(inUncertainties);
  const shown = (number) => {
    const [digits, power] = number.toExponential(1).split("e");
    return Math.abs(power) < 4 ? Number(number.toPrecision(2)) : `${digits} ×\u00A010${raised(Number(power))}`;
  };
  return [Math.abs(ratio - 1) > TOLERATED && `That uncertainty is ${shown(ratio)} times the recovered one.`,
    shift > TOLERATED && `That value is ${shown(shift)} uncertainties from the recovered one.`].filter(Boolean);
}
