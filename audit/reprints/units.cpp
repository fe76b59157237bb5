#include "audit/reprints/units.hpp"

#include <udunits2.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/lazy_library.hpp"

namespace constaudit {
namespace {

[[maybe_unused]] constexpr LazyLibrary kUdunits{CONSTAUDIT_UDUNITS_FILE};
CONSTAUDIT_LAZY(kUdunits, cv_convert_double);
CONSTAUDIT_LAZY(kUdunits, cv_free);
CONSTAUDIT_LAZY(kUdunits, ut_are_convertible);
CONSTAUDIT_LAZY(kUdunits, ut_free);
CONSTAUDIT_LAZY(kUdunits, ut_free_system);
CONSTAUDIT_LAZY(kUdunits, ut_get_converter);
CONSTAUDIT_LAZY(kUdunits, ut_parse);
CONSTAUDIT_LAZY(kUdunits, ut_read_xml);
CONSTAUDIT_LAZY(kUdunits, ut_set_error_message_handler);

constexpr std::size_t kLongestUnit = 80;
constexpr int kDigitsOfAFactor = 14;

int stay_silent(const char* /*format*/, va_list /*arguments*/) { return 0; }

/// UDUNITS has one parser and one error handler for the whole process. This takes our turn at them, and
/// silences the handler for just so long: a unit that does not parse is no fault.
class UdunitsTurn {
 public:
  UdunitsTurn() = default;
  ~UdunitsTurn() { ut_set_error_message_handler(former_); }
  UdunitsTurn(const UdunitsTurn&) = delete;
  UdunitsTurn& operator=(const UdunitsTurn&) = delete;

 private:
  static inline std::mutex guard_;
  std::lock_guard<std::mutex> lock_{guard_};
  ut_error_message_handler former_ = ut_set_error_message_handler(stay_silent);
};

/// Without LaTeX, and with every power after a caret.
std::string plain_unit(std::string text) {
  for (const auto& [typed, plain] :
       std::initializer_list<std::pair<const char*, const char*>>{{"\\mathrm", ""},
                                                                  {"\\text", ""},
                                                                  {"\\rm", ""},
                                                                  {"\\,", " "},
                                                                  {"\\cdot", " "},
                                                                  {"\\Omega", "ohm"},
                                                                  {"~", " "},
                                                                  {"$", ""},
                                                                  {"{", ""},
                                                                  {"}", ""},
                                                                  {"**", "^"},
                                                                  {"*", " "},
                                                                  {"·", " "},
                                                                  {"⋅", " "},
                                                                  {"−", "-"},
                                                                  {"⁻", "^-"},
                                                                  {"¹", "^1"},
                                                                  {"²", "^2"},
                                                                  {"³", "^3"},
                                                                  {"⁴", "^4"},
                                                                  {"^-^", "^-"},
                                                                  {"Ω", "ohm"},
                                                                  {"Å", "angstrom"},
                                                                  {" per ", "/"},
                                                                  {"cubic_meters", "m^3"},
                                                                  {"square_meters", "m^2"},
                                                                  {"()", ""}})
    text = replace_all(text, typed, plain);
  return text;
}

/// The size of a unit that CODATA measures, as UDUNITS has its own and older values of these.
std::string measured_unit(const Table& release, const char* key, const char* base, const char* otherwise) {
  const auto position = release.find(key);
  return position && release.quantities[*position].measured
             ? fmt::format("({} {})", release.quantities[*position].measured->value.str(), base)
             : otherwise;
}

std::string for_udunits(const std::string& word, const Table& release, bool c_is_one) {
  static const std::map<std::string, std::string> kSpellings = {{"Ohm", "ohm"},
                                                                {"abamp", "(10 A)"},
                                                                {"G", "gauss"},
                                                                {"esu", "(C/2997924580)"},
                                                                {"statC", "(C/2997924580)"},
                                                                {"cal", "(4.184 J)"},
                                                                {"kcal", "(4184 J)"},
                                                                {"dyn", "dyne"},
                                                                {"dimensionless", "(1)"},
                                                                {"C_", "C"},
                                                                {"sr", "(1)"},
                                                                {"rad", "(1)"}};
  static const std::map<std::string, std::string> kElectronVolts = {
      {"eV", "1"}, {"meV", "1e-3"}, {"keV", "1e3"}, {"MeV", "1e6"}, {"GeV", "1e9"}, {"TeV", "1e12"}};
  if (word == "c") return c_is_one ? "(1)" : "(299792458 m/s)";
  if (word == "u" || word == "amu" || word == "Da") return measured_unit(release, "u", "kg", "u");
  if (word == "E_h" || word == "Eh" || lower(word) == "hartree")
    return measured_unit(release, "hr", "J", "(4.35974472e-18 J)");
  if (word == "e") return measured_unit(release, "e", "C", "e");
  if (word == "eVs") return "(" + for_udunits("eV", release, c_is_one) + " s)";
  if (const auto size = kElectronVolts.find(word); size != kElectronVolts.end())
    return fmt::format("({} {})", size->second, measured_unit(release, "e", "J", "eV"));
  const auto spelling = kSpellings.find(word);
  return spelling == kSpellings.end() ? word : spelling->second;
}

/// "Nm" as "N m", where every letter is a unit.
std::optional<std::string> taken_apart(const std::string& word) {
  if (word.size() < 2 || word.size() > 3 || word.find_first_not_of("ACFHJKNTVWms") != std::string::npos)
    return std::nullopt;
  std::string apart;
  for (const char letter : word) apart += apart.empty() ? std::string(1, letter) : std::string{' ', letter};
  return apart;
}

/// `spell` gives each word. With `slash_takes_all`, all that follows a slash is in the denominator.
template <typename Spell>
std::string respelled(const std::string& unit, bool slash_takes_all, const Spell& spell) {
  const std::string text = replace_all(plain_unit(unit), "C_90", "C");
  std::string result;
  bool is_open = false;
  for (std::size_t at = 0, depth = 0; at < text.size();) {
    const std::size_t start = at;
    while (at < text.size() && (is_letter(text[at]) || text[at] == '_')) ++at;
    if (at > start) {
      if (!result.empty() && is_digit(result.back())) result += ' ';
      result += spell(text.substr(start, at - start));
      if (at < text.size() && (is_digit(text[at]) || (text[at] == '-' && is_digit(text[at + 1]))))
        result += '^';
      continue;
    }
    const char c = text[at++];
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    result += c == '/' && slash_takes_all && depth == 0 ? (std::exchange(is_open, true) ? ")/(" : "/(")
                                                        : std::string(1, c);
  }
  result = squeeze(result + (is_open ? ")" : ""));
  for (const auto& [loose, tight] :
       {std::pair(" /", "/"), std::pair("/ ", "/"), std::pair("( ", "("), std::pair(" )", ")")})
    result = replace_all(result, loose, tight);
  return result.empty() ? "1" : result;
}

}  // namespace

struct Units::System {
  using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;
  std::unique_ptr<ut_system, void (*)(ut_system*)> units{nullptr, ut_free_system};

  System() {
    const UdunitsTurn turn;
    units.reset(ut_read_xml(nullptr));
    if (!units) fail("the database of UDUNITS-2 cannot be read; it is in the package libudunits2-data");
  }

  Unit parse(const std::string& text) const {
    return {ut_parse(units.get(), text.c_str(), UT_UTF8), ut_free};
  }

  std::optional<double> ratio(const std::string& from, const std::string& to) const {
    const UdunitsTurn turn;
    const Unit source = parse(from);
    const Unit target = parse(to);
    if (!source || !target || ut_are_convertible(source.get(), target.get()) == 0) return std::nullopt;
    const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
        ut_get_converter(source.get(), target.get()), cv_free);
    if (!converter) return std::nullopt;
    // UDUNITS also converts a unit to its reciprocal, and to one with another zero.
    const double one = cv_convert_double(converter.get(), 1);
    const bool is_proportional = std::fabs(cv_convert_double(converter.get(), 2) / one - 2) < 1e-9;
    return is_proportional && one > 0 ? std::optional(one) : std::nullopt;
  }
};

Units::Units() = default;
Units::~Units() = default;

Units::System& Units::system() {
  if (!system_) system_ = std::make_unique<System>();
  return *system_;
}

bool Units::is_unit(const std::string& text) {
  const bool has_letter =
      std::any_of(text.begin(), text.end(), is_letter) || contains(text, "Ω") || contains(text, "Å");
  return has_letter && text.size() <= kLongestUnit && (!is_digit(text[0]) || text[0] == '1') &&
         factor(text, text, {});
}

std::optional<Decimal> Units::factor(const std::string& from, const std::string& to, const Table& release) {
  const auto [known, is_new] = factors_.try_emplace(fmt::format("{}\n{}\n{}", from, to, release.id.release));
  constexpr unsigned kSlashTakesAll = 1;
  constexpr unsigned kRunTogether = 2;
  constexpr unsigned kLightIsOne = 4;
  for (unsigned reading = 0; is_new && reading < 2 * kLightIsOne && !known->second; ++reading) {
    const auto spell = [&](const std::string& word) {
      const auto apart = (reading & kRunTogether) != 0 ? taken_apart(word) : std::nullopt;
      return apart.value_or(for_udunits(word, release, (reading & kLightIsOne) != 0));
    };
    if (const auto ratio = system().ratio(respelled(from, false, spell),
                                          respelled(to, (reading & kSlashTakesAll) != 0, spell)))
      known->second = Decimal::significant(exact_rational(*ratio), kDigitsOfAFactor).trimmed();
  }
  return known->second;
}

std::optional<int> Units::power_to_cgs(const std::string& from) {
  static const std::map<std::string, std::string> kCgs = {
      {"m", "cm"},           {"kg", "g"},    {"J", "erg"},   {"N", "dyne"},      {"W", "(erg/s)"},
      {"Pa", "(dyne/cm^2)"}, {"T", "gauss"}, {"A", "abamp"}, {"C", "(abamp s)"}, {"Wb", "maxwell"}};
  const auto ratio =
      factor(from,
             respelled(from, false,
                       [](const std::string& word) { return kCgs.contains(word) ? kCgs.at(word) : word; }),
             {});
  return ratio ? std::optional(ratio->leading_place()) : std::nullopt;
}

}  // namespace constaudit
