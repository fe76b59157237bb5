// Numbers of 120 digits, each with a bound on its error. Doubles would not do: the electron's g-factor alone
// has 15 digits, and a difference of two constants may lose them all.

const DIGITS = 120;
// A number is told from zero only if this many of its digits are right. Then errors are small enough for
// first-order bounds, which SLACK raises by 2% to cover the higher orders and their own rounding.
const CLEAR_DIGITS = 3;
const SLACK = 0.01;
const LARGEST_POWER_OF_TEN = 1e5;

// What the user asked cannot be answered. The message is for the page.
class Refusal extends Error {}

const powersOfTen = [];
const tenTo = (power) => (powersOfTen[power] ??= 10n ** BigInt(power));
const unsigned = (integer) => (integer < 0n ? -integer : integer);

// The logarithm of a sum, from those of its terms. Sizes and errors are all kept as logarithms to base ten.
function logOfSum(...logarithms) {
  const largest = Math.max(...logarithms);
  if (largest === -Infinity) return largest;
  return largest + Math.log10(logarithms.reduce((sum, logarithm) => sum + 10 ** (logarithm - largest), 0));
}

// significand × 10^exponent, which is within 10^error of the number that it stands for.
class Real {
  constructor(significand, exponent = 0, error = -Infinity) {
    const digits = unsigned(significand).toString();
    const excess = Math.max(0, digits.length - DIGITS);
    this.significand = significand / tenTo(excess);
    this.exponent = significand === 0n ? 0 : exponent + excess;
    this.error = significand % tenTo(excess) === 0n ? error : logOfSum(error, this.exponent);
    this.size = Math.log10(Number("0." + digits.slice(0, 17))) + digits.length + exponent;
    if (!this.isZero && !(Math.abs(this.upperSize) < LARGEST_POWER_OF_TEN)) {
      throw new Refusal("A number in it is too large or too small to compute with.");
    }
  }

  // Exactly, from a decimal such as "-1.5e-3", or from the shortest decimal of a double.
  static from(decimal) {
    const [, whole, fraction, power] = /^(-?\d*)\.?(\d*)(?:e([-+]?\d+))?$/i.exec(String(decimal));
    return new Real(BigInt(whole + fraction), Number(power ?? 0) - fraction.length);
  }

  static sum(terms) { return terms.reduce((sum, term) => sum.plus(term), ZERO); }

  get isExact() { return this.error === -Infinity; }
  get isZero() { return this.significand === 0n && this.isExact; }
  get isClearOfZero() { return this.error < this.size - CLEAR_DIGITS; }
  get sign() { return Math.sign(Number(this.significand)); }
  get upperSize() { return logOfSum(this.size, this.error); }
  // The power of ten of its first digit.
  get leadingPlace() { return unsigned(this.significand).toString().length - 1 + this.exponent; }

  // As a double, in units of 10^place.
  toNumber(place = 0) { return Number(`${this.significand}e${this.exponent - place}`); }
  toString() { return `${this.significand}e${this.exponent}`; }

  // As a whole number of units of 10^place, with a half rounded away from zero.
  roundedAt(place) {
    if (place <= this.exponent) return this.significand * tenTo(this.exponent - place);
    const unit = tenTo(place - this.exponent);
    return (2n * this.significand + BigInt(this.sign) * unit) / (2n * unit);
  }

  // Nothing unless it is exactly a whole number that a double holds.
  toInteger() {
    const number = this.toNumber();
    return Number.isSafeInteger(number) && this.minus(Real.from(number)).isZero ? number : undefined;
  }

  widened(error) { return new Real(this.significand, this.exponent, logOfSum(this.error, error)); }
  negated() { return new Real(-this.significand, this.exponent, this.error); }
  minus(other) { return this.plus(other.negated()); }

  plus(other) {
    const [large, small] = this.size >= other.size ? [this, other] : [other, this];
    if (small.significand === 0n || small.size < large.size - 2 * DIGITS) return large.widened(small.upperSize);
    const place = Math.min(large.exponent, small.exponent);
    return new Real(large.roundedAt(place) + small.roundedAt(place), place, logOfSum(large.error, small.error));
  }

  times(other) {
    const error = logOfSum(this.size + other.error, this.error + other.size, this.error + other.error);
    return new Real(this.significand * other.significand, this.exponent + other.exponent, error);
  }

  over(other) {
    if (!other.isClearOfZero) throw new Refusal("It divides by zero, or by a number that cannot be told from zero.");
    const shift = 2 * DIGITS;
    const dividend = this.significand * tenTo(shift);
    const exponent = this.exponent - shift - other.exponent;
    const cut = dividend % other.significand === 0n ? -Infinity : exponent;
    const error = logOfSum(cut, this.error - other.size, this.size + other.error - 2 * other.size) + SLACK;
    return new Real(dividend / other.significand, exponent, error);
  }

  pow(power) {
    const whole = power.toInteger();
    if (whole !== undefined) {
      let result = ONE;
      for (const bit of Math.abs(whole).toString(2)) result = result.times(result).times(bit === "1" ? this : ONE);
      return whole < 0 ? ONE.over(result) : result;
    }
    if (this.isZero && power.isClearOfZero && power.sign > 0) return ZERO;
    requirePositive(this, "a root or a fractional power");
    return this.log().times(power).exp();
  }

  // exp(x) is exp(x/2) squared.
  exp() {
    const [x, halvings] = halvedForSeries(this);
    let result = sumOfSeries(ONE, (term, k) => term.times(x).over(Real.from(k)));
    for (let k = 0; k < halvings; ++k) result = result.times(result);
    return result;
  }

  // Doubles give a guess, and log(x) = guess + 2 artanh((t − 1)/(t + 1)), where t = x/exp(guess) is near 1.
  log() {
    requirePositive(this, "the logarithm");
    const guess = Real.from(this.size * Math.LN10);
    const t = this.over(guess.exp());
    return guess.plus(TWO.times(oddSeries(t.minus(ONE).over(t.plus(ONE)), ONE)));
  }

  // Both, by the formulas for twice an angle.
  sinAndCos() {
    const [x, halvings] = halvedForSeries(this);
    const step = x.times(x).negated();
    let sin = sumOfSeries(x, (term, k) => term.times(step).over(Real.from(2 * k * (2 * k + 1))));
    let cos = sumOfSeries(ONE, (term, k) => term.times(step).over(Real.from(2 * k * (2 * k - 1))));
    for (let k = 0; k < halvings; ++k) [sin, cos] = [TWO.times(sin).times(cos), cos.times(cos).minus(sin.times(sin))];
    return [sin, cos];
  }

  // Doubles give a guess. The point is turned back by that, and a series gives the small angle that is left.
  static atan2(y, x) {
    const isSignKnown = y.isZero || y.isClearOfZero;
    const place = Math.round(Math.max(x.size, y.size));
    const isDefined = Math.max(x.error, y.error) < place - CLEAR_DIGITS && (x.sign > 0 || isSignKnown);
    if (!isDefined) throw new Refusal("It takes an angle at a point where that is not defined, or jumps.");
    const guess = Real.from(Math.atan2(y.toNumber(place), x.toNumber(place)));
    const [sin, cos] = guess.sinAndCos();
    const tangent = y.times(cos).minus(x.times(sin)).over(x.times(cos).plus(y.times(sin)));
    return guess.plus(oddSeries(tangent, ONE.negated()));
  }
}

function requirePositive(x, what) {
  if (x.isClearOfZero && x.sign > 0) return;
  throw new Refusal(`It takes ${what} of a number that ${x.isClearOfZero ? "is negative" : "cannot be told from zero"}.`);
}

// The argument halved until it is below 0.001, and how often that was.
function halvedForSeries(x) {
  if (x.error > -CLEAR_DIGITS || x.size > DIGITS / 2) {
    throw new Refusal("The argument of a function in it is too large, or has lost too many digits.");
  }
  const halvings = Math.max(0, Math.ceil((x.upperSize + 3) / Math.log10(2)));
  return [x.over(new Real(2n ** BigInt(halvings))), halvings];
}

// Each term must be less than half of the one before, so that the last one bounds all the rest.
function sumOfSeries(first, next) {
  let sum = first;
  let term = first;
  for (let k = 1; term.upperSize > sum.upperSize - DIGITS; ++k) {
    term = next(term, k);
    sum = sum.plus(term);
  }
  return sum.widened(term.upperSize);
}

// x ± x³/3 + x⁵/5 ± ..., which is artanh for the sign +1 and atan for −1.
function oddSeries(x, sign) {
  const step = x.times(x).times(sign);
  return sumOfSeries(x, (term, k) => term.times(step).times(Real.from(2 * k - 1)).over(Real.from(2 * k + 1)));
}

const [ZERO, ONE, TWO] = [0, 1, 2].map((number) => Real.from(number));
const HALF = Real.from(0.5);
const PI = Real.atan2(ZERO, ONE.negated());
