"""The look-up of the HTML report, in Chromium, against `propagate` and exact arithmetic."""

import json
import random
import re
from decimal import Decimal, getcontext
from fractions import Fraction

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from support import ROOT, STANDING_IN, YEARS, run, run_json
from test_report import browser, open_page  # noqa: F401 (a fixture)

getcontext().prec = 150

ASK = """
const [release, formulas] = arguments;
const field = (name) => document.getElementById("lookup-" + name);
history.replaceState = () => {};  // Chromium limits how often a page may change its address
field("release").value = release;
field("constants").value = "";
return formulas.map((formula) => {
  field("formula").value = formula;
  field("formula").dispatchEvent(new Event("input"));
  const results = [...field("answer").querySelectorAll("output")].map((output) =>
    [output.dataset.way, { ...output.dataset, words: output.textContent }]);
  return { ...Object.fromEntries(results), text: field("answer").textContent };
});
"""


class Page:
    def __init__(self, driver, path):
        self.driver, self.path = driver, path
        open_page(driver, path)

    def field(self, name):
        return self.driver.find_element(By.ID, "lookup-" + name)

    def type(self, name, text):
        self.field(name).clear()
        self.field(name).send_keys(text)

    def choose(self, release):
        Select(self.field("release")).select_by_visible_text(release)

    def shown(self, name):
        return plain_spaces(self.field(name).get_attribute("textContent"))

    def answers(self, release, formulas):
        return json.loads(plain_spaces(json.dumps(self.driver.execute_script(ASK, release, formulas),
                                                  ensure_ascii=False)))

    def answer(self, release, formula):
        return self.answers(release, [formula])[0]


def plain_spaces(text):
    return re.sub("[\u202f\xa0]", " ", text)


@pytest.fixture(scope="module")
def shared_page(history, browser):  # noqa: F811
    return Page(browser, history / "report/report.html")


@pytest.fixture
def page(shared_page):
    """It is loaded again only after a test that left it, since loading takes longer than most tests."""
    if shared_page.driver.current_url != shared_page.path.resolve().as_uri():
        open_page(shared_page.driver, shared_page.path)
    yield shared_page
    assert shared_page.driver.get_log("browser") == []


def propagated(release, formulas, database, *flags):
    options = [word for k, formula in enumerate(formulas) for word in ("-f", f"y{k} = {formula}")]
    return run_json("propagate", "--release", release, "--db", database, *options, *flags)["tables"][0]


def assert_same(result, expected, formula):
    uncertainty = Decimal(expected["uncertainty"])
    # The program's JSON is rounded, so each number is compared to its last digit.
    for name in ("value", "uncertainty"):
        last_place = Decimal(1).scaleb(Decimal(expected[name]).as_tuple().exponent)
        assert abs(Decimal(result[name]) - Decimal(expected[name])) <= last_place + uncertainty / 10**9, formula
    assert result["unit"] == (expected["unit"] or ""), formula


ALIKE = [["me", "mₑ", "m_p", "[neutron mass]", "u", "md"], ["mec2mev", "mpc2", "hr", "rydhcev", "muc2mev"],
         ["bohrrada0", "re", "ecomwl"], ["muem", "mub", "mup", "mu_N"], ["α", "a_mu", "gem", "mesmp", "ae"]]
OTHERS = ["h", "ħ", "e", "c", "G", "k_B", "N_A", "R∞", "μ₀", "ep0", "rk", "kjos", "sigma", "gammap", "gf", "pi",
          "2.5e3"]
FUNCTIONS = "abs exp sin cos tan asin acos atan sinh cosh tanh".split()


def random_formula(rng, depth):
    """Any that is well defined: a root gets a positive argument, and a function a small one."""
    def part():
        return f"({random_formula(rng, depth - 1)})"

    first, second = rng.sample(rng.choice(ALIKE), 2)
    if depth == 0:
        return rng.choice([first, rng.choice(OTHERS), f"{first} {rng.choice('+-−')} {second}", f"1 + {first}/{second}"])
    return rng.choice([
        lambda: f"{part()} {rng.choice('*×·')} {part()}",
        lambda: f"{part()} / {part()} * {first}",
        lambda: f"-{part()}{rng.choice(['^', '**'])}{rng.choice(['2', '-1', '3', '-2^2'])}",
        lambda: f"sqrt(abs{part()})",
        lambda: f"abs{part()}^({rng.randint(-3, 4)}/3)",
        lambda: f"{rng.choice(FUNCTIONS)}({rng.randint(1, 99)} * α) * {part()}",
        lambda: f"{rng.choice(['log', 'ln', 'log10'])}(abs{part()})",
        lambda: f"atan2({first}, {second}) * {part()}",
        lambda: f"(mp/me)^ae * {part()}",
    ])()


@pytest.mark.parametrize("release", YEARS)
def test_random_formulas_get_the_values_uncertainties_and_units_of_propagate(page, database, release):
    rng = random.Random(int(release))
    formulas = [f"G^(1/2) * ({random_formula(rng, rng.randint(0, 2))})" if k % 5 == 0
                else random_formula(rng, rng.randint(0, 2)) for k in range(21)]
    # A few at a time, as the program would search long for the order at which many are independent.
    expected = [value for k in range(0, len(formulas), 3)
                for value in propagated(release, formulas[k:k + 3], database)["values"]]
    for formula, answer, truth in zip(formulas, page.answers(release, formulas), expected, strict=True):
        assert "recovered" in answer, (formula, answer["text"])
        assert_same(answer["recovered"], truth, formula)


@pytest.mark.parametrize("release, formula", [
    ("2022", "alph^2*me*c/(2*h)"), ("2014", "alph^2 * m_e * c / (2 * h)"), ("2010", "h/e^2"), ("2006", "muem/mub"),
    ("2018", "(mp/me)^(1/2) * rp^-1"), ("2002", "na*e"), ("2018", "mn - mp"), ("1986", "h/e^2")])
def test_the_printed_numbers_give_what_propagate_makes_of_them(page, database, release, formula):
    (expected,) = propagated(release, [formula], database, "--as-published")["values"]
    assert_same(page.answer(release, formula)["published"], expected, formula)


def test_a_result_is_written_as_codata_writes_it(page):
    for release, formula, words in [
            ("2010", "h/e^2", "25 812.807 4434(84) Ω"),
            ("2018", "R = α^2 * mₑ * c / (2 * h)", "10 973 731.568 160(21) m⁻¹"),
            ("2022", "-G", "−6.674 30(15) × 10⁻¹¹ m³ kg⁻¹ s⁻²"), ("2022", "c", "299 792 458 m s⁻¹ (exact)"),
            ("2022", "h/e^2", "25 812.807 459 304 5067… Ω (exact)"), ("2022", "2^3^2 - 12", "500 (exact)"),
            ("1998", "mu0", "1.256 637 061 435 917 30… × 10⁻⁶ N A⁻² (exact)")]:
        assert page.answer(release, formula)["recovered"]["words"] == words
    assert "“mu0” does not fit the rest of the release" in page.answer("1998", "mu0")["text"] or STANDING_IN
    assert "“h” is the Planck constant; “e” is the elementary charge" in page.answer("2010", "h/e^2")["text"]


def test_every_name_in_the_glossary_means_what_it_means_to_the_program(page, database):
    names = set()
    for file in ("constants", "everyday"):
        text = (ROOT / f"data/glossary/{file}.catalogue").read_text()
        for line in re.findall(r"(?m)^(?:constant|called) = (.*)", text):
            names.update(name.strip() for name in line.split("|") if name.strip() and not set(name) & set("[]=⁻¹²"))
    names = sorted(names)
    formula = "+".join(f"[{name}]" for name in names) + " in lm"  # it says what the names are, and refuses the unit
    said = run("propagate", "--release", "2022", "--db", database, "-f", formula, status=2).stderr
    taken = page.driver.execute_script("""
        const [field, tables] = ["constants", "tables"].map((id) => document.getElementById("lookup-" + id));
        history.replaceState = () => {};
        document.getElementById("lookup-release").value = "2022";
        document.getElementById("lookup-formula").value = "";
        return arguments[0].map((name) => {
          field.value = name;
          field.dispatchEvent(new Event("input"));
          return [...tables.querySelectorAll("summary, .lookup-refusal")].map((found) => found.textContent);
        });""", names)
    assert len(names) > 1000
    (note,) = [line for line in said.splitlines() if line.startswith("constaudit: info: ")]
    for name, (words,), meaning in zip(names, taken, re.split("(?:info:|,| and) '.*?' is the ", note)[1:], strict=True):
        assert words in (f"History of the {meaning}", f"The 2022 release does not list the {meaning}."), name


def test_a_key_that_misleads_gets_a_warning(page):
    assert "“a_mu” is the muon magnetic moment anomaly" in page.answer("2018", "a_mu")["text"]
    assert "For the atomic mass constant, write “u”" in page.answer("2018", "amu")["text"]


def test_digits_that_cancel_are_right_or_are_refused(page):
    h, e = Fraction("6.62607015e-34"), Fraction("1.602176634e-19")
    shown = page.answer("2022", "h/e^2 - 25812.807459304506660045516706")["recovered"]["value"]
    assert abs(Fraction(shown) / (h / e**2 - Fraction("25812.807459304506660045516706")) - 1) < 1e-80
    for formula, truth in [("exp(1e-40) - 1", Decimal("1e-40").exp() - 1), ("log(7e300)", Decimal("7e300").ln()),
                           ("2^0.5", Decimal(2).sqrt()), ("tan(atan(1e3))", 1000), ("cos(1000*pi/3)", Decimal("-0.5"))]:
        assert abs(Decimal(page.answer("2022", formula)["recovered"]["value"]) / truth - 1) < 1e-60, formula
    assert "the uncertainties cancel" in page.answer("2010", "rk * e^2 / h")["recovered"]["words"]
    assert page.answer("2010", "rk - h/e^2")["recovered"]["words"].startswith("0, to within 10⁻¹")
    assert page.answer("2022", "(1 + 1e-200) - 1")["recovered"]["words"].startswith("0, to within 10⁻¹")
    assert "needs more than the 120 digits" in page.answer("2022", "1 + 1e-200*α")["text"]


def test_a_result_that_cannot_be_trusted_says_so(page, database):
    assert "variance comes out negative" in page.answer("2010", "alph^2*me/h")["text"]
    assert "far from linear" in page.answer("2022", "sin(1e6*G/6.674e-11)")["text"]
    assert "far from linear" not in page.answer("2022", "sin(G/6.674e-11)")["text"]
    formulas = ["h/e^2", "gem + 2", "mn - mp - me", "rd^2 - rp^2", "gf"]
    seen = set()
    for release in ("2006", "2014"):
        for formula, answer in zip(formulas, page.answers(release, formulas)):
            warnings = " ".join(propagated(release, [formula], database)["warnings"])
            poor = set(re.findall("The (value|uncertainty) of 'y0' is poorly pinned", warnings))
            assert set(re.findall("The (value|uncertainty) is poorly pinned", answer["text"])) == poor, formula
            seen |= poor
    assert seen == {"value", "uncertainty"}


MISTAKES = [
    ("alph^2*me*c/2h", "Column 14: expected an operator, but found “h”. Write each product with *"),
    ("h*.", "Column 3: expected a number"), ("(h", "expected “)”, but found the end"), ("[h", "a name and then “]”"),
    ("<b>", "found “<b>”"), ("zzz", "No constant has the name or key “zzz”"), ("constructor", "No constant has"),
    ("cot(1)", "no function “cot”"), ("me*c^2 in MeV", "cannot convert"), ("hartree²", "Write powers with ^"),
    ("1/(h - h)", "divides by zero"), ("1/(rk - h/e^2)", "divides by zero"), ("sqrt(muem)", "is negative"),
    ("log(0)", "logarithm"), ("10^10^10", "too large"), ("1e999999999", "too large"), ("sin(1e200)", "too large"),
    ("atan2(0, 0)", "not defined"), ("(" * 500 + "1", "nested")]


def test_a_mistake_is_named_and_gets_no_number(page):
    for (formula, words), answer in zip(MISTAKES, page.answers("2010", [formula for formula, _ in MISTAKES])):
        assert words in answer["text"] and list(answer) == ["text"], formula


def test_it_shows_values_history_and_correlations(page, database):
    page.choose("2010")
    page.type("constants", "e, Planck constant, molar volume of ideal gas (273.15 K, 100 kPa), α")
    shown = page.shown("tables").replace(" ", "")
    (pair,) = [entry["correlations"][0] for entry in run_json("show", "e", "h", "--db", database)["releases"]
               if entry["release"] == "2010"]
    assert f"r(e,h)1.0000{pair['recovered']}" in shown and "1.602176565(35)" in shown and "19866.6260755(40)" in shown
    assert "22.710953(21)" in shown.replace("0.022710953", "22.710953") and shown.count("Historyof") == 4


def test_the_query_is_in_the_address_and_survives_back(page):
    open_page(page.driver, page.path)  # afresh, as the other tests keep it from changing its address
    page.choose("2010")
    page.type("formula", "h/e^2 + 0")
    page.type("constants", "G")
    address = page.driver.current_url

    def assert_it_answers_the_query():
        assert page.field("formula").get_attribute("value") == "h/e^2 + 0"
        assert page.shown("answer").startswith("25 812.807 4434(84) Ω") and "6.673 84(80)" in page.shown("tables")

    page.driver.get("about:blank")
    page.driver.back()
    assert_it_answers_the_query()
    page.driver.find_element(By.CSS_SELECTOR, "nav a[href^='#section']").click()
    page.type("formula", "c")
    page.driver.back()
    assert_it_answers_the_query()
    page.driver.get("about:blank")
    page.driver.get(address)
    assert_it_answers_the_query()
    page.driver.get(address.replace("2010", "1066"))
    assert "names a release that this page does not hold" in page.shown("answer")


def test_it_works_on_the_built_in_releases_alone(first_run, browser):  # noqa: F811
    answer = Page(browser, first_run[0] / "report/report.html").answer("2010", "h/e^2")
    assert answer["recovered"]["words"] == "25 812.807 4434(84) Ω" and "our numbers for 2010, rounded" in answer["text"]
