// The formula language of core/formula/formula.cpp, which this file follows rule by rule. A formula is a list
// of steps for a stack machine: [operation], or [operation, text] for a number, a variable or a call.

const PRIMITIVES = new Map([["exp", "exp"], ["log", "log"], ["ln", "log"], ["sin", "sin"], ["cos", "cos"],
  ["atan2", "atan2"]]);
const DEFINITIONS = new Map([["abs", "(x^2)^0.5"], ["sqrt", "x^0.5"], ["log10", "log(x) / log(10)"],
  ["tan", "sin(x) / cos(x)"], ["asin", "atan2(x, (1 - x^2)^0.5)"], ["acos", "atan2((1 - x^2)^0.5, x)"],
  ["atan", "atan2(x, 1)"], ["sinh", "(exp(x) - exp(-x)) / 2"], ["cosh", "(exp(x) + exp(-x)) / 2"],
  ["tanh", "1 - 2 / (exp(2 * x) + 1)"]]);
const NAME = /^[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*/;
const NUMBER = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i;
const DEEPEST_NESTING = 100;

class Parser {
  // It starts after any "name =".
  constructor(text) {
    this.text = text.replace(/−/g, "-").replace(/[×·]/g, "*").replace(/\s/g, " ");
    this.rest = this.text.slice(this.text.indexOf("=") + 1);
    this.steps = [];
  }

  parse() {
    this.sum(0);
    if (this.take("in ") || this.rest === "in") {
      throw new Refusal("This page cannot convert a result with “in”. The command “constaudit propagate” can.");
    }
    // Nobody can tell whether c/2h means c/(2*h) or (c/2)*h, so a product always needs its sign.
    const lacksTimes = /^[\w([\u0080-\uffff]/.test(this.rest);
    if (this.rest) this.expected("an operator", lacksTimes ? " Write each product with *, as in c/(2*h)." : "");
    return this.steps;
  }

  expected(what, advice = "") {
    const column = [...this.text].length - [...this.rest].length + 1;
    const found = this.rest.trim() ? `“${this.rest.trim()}”` : "the end";
    throw new Refusal(`Column ${column}: expected ${what}, but found ${found}.${advice}`);
  }

  // The first of the tokens that comes next, if any does.
  take(...tokens) {
    this.rest = this.rest.trimStart();
    const found = tokens.find((token) => this.rest.startsWith(token));
    this.rest = this.rest.slice(found?.length ?? 0);
    return found;
  }

  match(pattern) {
    const found = pattern.exec(this.rest)?.[0];
    this.rest = this.rest.slice(found?.length ?? 0);
    return found;
  }

  require(token) {
    if (!this.take(token)) this.expected(`“${token}”`);
  }

  sum(depth) {
    this.product(depth);
    for (let sign; (sign = this.take("+", "-"));) {
      this.product(depth);
      this.steps.push([sign === "+" ? "add" : "subtract"]);
    }
  }

  product(depth) {
    this.power(depth);
    for (let sign; (sign = this.take("*", "/"));) {
      this.power(depth);
      this.steps.push([sign === "*" ? "multiply" : "divide"]);
    }
  }

  // −x² is −(x²), and a^b^c is a^(b^c).
  power(depth) {
    if (depth > DEEPEST_NESTING) throw new Refusal(`It is nested more than ${DEEPEST_NESTING} deep.`);
    if (this.take("-")) {
      this.power(depth + 1);
      this.steps.push(["negate"]);
      return;
    }
    this.take("+");
    this.atom(depth);
    if (this.take("^", "**")) {
      this.power(depth + 1);
      this.steps.push(["power"]);
    }
  }

  atom(depth) {
    if (this.take("(")) {
      this.sum(depth + 1);
      this.require(")");
    } else if (this.take("[")) {
      const name = this.match(/^[^\]]*\]/) ?? this.expected("a name and then “]”");
      this.steps.push(["variable", name.slice(0, -1)]);
    } else if (NAME.test(this.rest)) {
      this.name(depth);
    } else {
      this.steps.push(["number", this.match(NUMBER) ?? this.expected("a number, a name or “(”")]);
    }
  }

  name(depth) {
    const word = this.match(NAME);
    if (!this.take("(")) {
      this.steps.push(word === "pi" || word === "π" ? ["pi"] : ["variable", word]);
      return;
    }
    if (!PRIMITIVES.has(word) && !DEFINITIONS.has(word)) throw new Refusal(`There is no function “${word}”.`);
    this.sum(depth + 1);
    if (word === "atan2") {
      this.require(",");
      this.sum(depth + 1);
    }
    this.require(")");
    this.steps.push([PRIMITIVES.get(word) ?? "call", word]);
  }
}

const parseFormula = (text) => new Parser(text).parse();
const variablesOf = (steps) =>
  [...new Set(steps.filter(([operation]) => operation === "variable").map(([, name]) => name))];

// A value, with its derivative by each uncertain input on which it depends.
const constantTerm = (value) => ({ value, slopes: new Map() });

// The chain rule. Each part is an argument and a function that gives the derivative by it. That is called only
// if the argument is uncertain, so that the logarithm of the base of (−x)^2 is never taken.
function chained(value, ...parts) {
  const slopes = new Map();
  for (const [argument, derivative] of parts.filter(([{ slopes: own }]) => own.size > 0)) {
    const factor = derivative();
    for (const [input, slope] of argument.slopes) {
      slopes.set(input, (slopes.get(input) ?? ZERO).plus(slope.times(factor)));
    }
  }
  return { value, slopes };
}

const OPERATIONS = {
  negate: (a) => chained(a.value.negated(), [a, () => ONE.negated()]),
  add: (a, b) => chained(a.value.plus(b.value), [a, () => ONE], [b, () => ONE]),
  subtract: (a, b) => OPERATIONS.add(a, OPERATIONS.negate(b)),
  multiply: (a, b) => chained(a.value.times(b.value), [a, () => b.value], [b, () => a.value]),
  divide(a, b) {
    const quotient = a.value.over(b.value);
    return chained(quotient, [a, () => ONE.over(b.value)], [b, () => quotient.over(b.value).negated()]);
  },
  power(a, b) {
    const power = a.value.pow(b.value);
    return chained(power, [a, () => b.value.times(a.value.pow(b.value.minus(ONE)))],
      [b, () => power.times(a.value.log())]);
  },
  exp(a) {
    const value = a.value.exp();
    return chained(value, [a, () => value]);
  },
  log: (a) => chained(a.value.log(), [a, () => ONE.over(a.value)]),
  sin(a) {
    const [sin, cos] = a.value.sinAndCos();
    return chained(sin, [a, () => cos]);
  },
  cos(a) {
    const [sin, cos] = a.value.sinAndCos();
    return chained(cos, [a, () => sin.negated()]);
  },
  atan2(y, x) {
    const square = x.value.times(x.value).plus(y.value.times(y.value));
    return chained(Real.atan2(y.value, x.value),
      [y, () => x.value.over(square)], [x, () => y.value.over(square).negated()]);
  },
};

// `variable` gives the term for a name.
function evaluate(steps, variable) {
  const stack = [];
  for (const [operation, text] of steps) {
    if (operation === "number") {
      stack.push(constantTerm(Real.from(text)));
    } else if (operation === "pi") {
      stack.push(constantTerm(PI));
    } else if (operation === "variable") {
      stack.push(variable(text));
    } else if (operation === "call") {
      const argument = stack.pop();
      stack.push(evaluate(parseFormula(DEFINITIONS.get(text)), () => argument));
    } else {
      const apply = OPERATIONS[operation];
      const operands = stack.splice(-apply.length);
      stack.push(apply(...operands));
    }
  }
  return stack.pop();
}
