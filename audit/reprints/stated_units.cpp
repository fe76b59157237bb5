#include "audit/reprints/stated_units.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestRemarkedUnit = 48;
constexpr std::size_t kLongestUnitSymbol = 4;

/// As "m/s" and "J s" are. A lone word, as the h of "// h" is, may be anything, and so may "electron mass".
bool is_spelled_as_a_unit(const std::string& text) {
  const std::vector<std::string_view> parts = words(text);
  const bool has_symbols = std::all_of(
      parts.begin(), parts.end(), [](std::string_view part) { return part.size() <= kLongestUnitSymbol; });
  return text.find_first_of("/^") != std::string::npos || (parts.size() > 1 && has_symbols);
}

class UnitReader {
 public:
  UnitReader(const Mention& mention, const Clue& clue, Forms& forms)
      : mention_(mention), clue_(clue), forms_(forms) {}

  StatedUnits run() {
    stated_.is_operand = mention_.is_operand;
    if (!mention_.unit.empty() && !take(mention_.unit, true)) {
      const bool is_unit = forms_.is_unit(mention_.unit);
      if (is_unit || mention_.is_listed) note_misfit(mention_.unit);
      stated_.is_unread = !is_unit && (mention_.is_listed || is_spelled_as_a_unit(mention_.unit));
    }
    if (!mention_.multiplier.empty() && !take(mention_.multiplier, true)) stated_.is_operand = true;
    for (const std::string& remark : mention_.remarks) read_remark(remark, !stated_.is_operand);
    for (const std::string& heading : mention_.headings) read_remark(heading, false);
    read_name();
    if (!stated_.firm.empty()) stated_.is_misfit = stated_.is_unread = false;
    return std::move(stated_);
  }

 private:
  /// Whether it is a unit of the constant.
  bool take(const std::string& unit, bool is_firm) {
    const Form* form =
        forms_.is_unit(unit) || unit == "1" ? forms_.in_unit(*clue_.constant, unit, false) : nullptr;
    if (form == nullptr) return false;
    if (form->is_trivial) return true;  // "// eV" beside the electron volt
    if (is_firm && stated_.firm.empty()) stated_.text = unit;
    for (const Form* one :
         {form, clue_.may_be_inverse ? forms_.in_unit(*clue_.constant, unit, true) : nullptr}) {
      auto& forms = is_firm ? stated_.firm : stated_.allowed;
      if (one != nullptr) forms.push_back(one);
    }
    // Chemists leave out the mole.
    const bool may_lack_mole = (unit.starts_with("kcal") || unit.starts_with("kJ")) && !contains(unit, "mol");
    if (may_lack_mole && !mention_.is_listed) take(unit + "/mol", false);
    return true;
  }

  bool is_own_unit(const std::string& unit) {
    const Form* form = forms_.is_unit(unit) ? forms_.in_unit(*clue_.constant, unit, false) : nullptr;
    return form != nullptr && form->is_trivial;
  }

  /// The unit of "eV per hartree", as a value of the hartree, is eV.
  bool take_conversion(const std::string& remark, bool is_firm) {
    const std::string text = replace_all(remark, " per ", "/");
    const std::size_t slash = text.rfind('/');
    if (slash == std::string::npos) return false;
    const std::string above(trim(text.substr(0, slash)));
    const std::string below(trim(text.substr(slash + 1)));
    return (is_own_unit(below) && take(above, is_firm)) || (is_own_unit(above) && take(below, false));
  }

  void read_remark(const std::string& remark, bool is_firm) {
    const bool is_quantity = is_digit(remark.front()) && !remark.starts_with("1/");  // "1 atm"
    if (remark.size() > kLongestRemarkedUnit || is_quantity) return;
    const bool is_in_words = contains(remark, " ") && !is_spelled_as_a_unit(remark);
    if (take_conversion(remark, is_firm) || take(remark, is_firm && !is_in_words) || !is_firm) return;
    if (is_spelled_as_a_unit(remark) && forms_.is_unit(remark)) {
      note_misfit(remark);
    } else if (remark.find_first_of("/^") != std::string::npos || remark.ends_with(" units")) {
      const bool is_known =
          contains(lower(remark), "cgs") || contains(remark, "SI") || mention_.stated_power != 0;
      stated_.is_unread |= !is_known && !remark.starts_with("//") && !contains(remark, "+/-");
    }
  }

  void note_misfit(const std::string& unit) {
    if (stated_.text.empty()) stated_.text = unit;
    stated_.is_misfit = true;
  }

  /// A name seldom has the whole unit, so its words only choose among the customary ones.
  void read_name() {
    if (clue_.unit_words.empty()) return;
    const bool is_firm = clue_.naming == NameFit::plain;
    stated_.name_fits = false;
    for (const bool is_inverse : {false, true}) {
      if (is_inverse && !clue_.may_be_inverse) break;
      for (const Form* form : forms_.customary(*clue_.constant, is_inverse)) {
        const auto has = [&](const std::string& word) { return form->unit_words.contains(word); };
        if (!std::all_of(clue_.unit_words.begin(), clue_.unit_words.end(), has)) continue;
        if (is_firm && stated_.firm.empty()) stated_.text = join(clue_.unit_words, " ");
        auto& forms = is_firm ? stated_.firm : stated_.allowed;
        forms.push_back(form);
        stated_.name_fits = true;
      }
    }
    if (stated_.name_fits || clue_.unit_words.size() > 1) return;
    stated_.name_fits =
        take(clue_.unit_words.front(), false) && !stated_.allowed.empty();  // as in bohr_to_mm
  }

  const Mention& mention_;
  const Clue& clue_;
  Forms& forms_;
  StatedUnits stated_;
};

}  // namespace

StatedUnits stated_units(const Mention& mention, const Clue& clue, Forms& forms) {
  return UnitReader(mention, clue, forms).run();
}

}  // namespace constaudit
