// Steps 4, 6 and 7 of framer.hpp: what each column is for.

#include <algorithm>
#include <array>
#include <set>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/grid/frame/framer.hpp"
#include "ingest/options.hpp"

namespace constaudit {

Role role_of(const std::string& head) {
  const std::string word = comparable_name(head.substr(0, head.find_first_of("([/")));
  const auto among = [&](std::string_view names) {
    return !word.empty() && contains(names, " " + word + " ");
  };
  const bool is_error = word.starts_with("unc") || word.starts_with("standardunc") ||
                        word.starts_with("standarddev") || head == "±" || head.starts_with("σ") ||
                        among(
                            " u sigma error errors err std sd stdev stddev stderr standarderror totalerror "
                            "totaluncertainty hesseerr ");
  if (word.starts_with("value") ||
      among(" val mean estimate centralvalue result numericalvalue bestfit fitvalue "))
    return Role::value;
  if (has_word(head, "stat statistical sys syst systematic") && !has_word(head, "total tot") &&
      !(contains(lower(head), "stat") && contains(lower(head), "sys")))
    return Role::component;
  if (is_error) return head.ends_with('+') || head.ends_with('-') ? Role::component : Role::uncertainty;
  if (among(" poweroften exponent ")) return Role::power;
  if (among(" unit units ")) return Role::unit;
  if (among(" distribution dist pdf probabilitydistribution ")) return Role::distribution;
  if (among(" dof degreesoffreedom ndf ") || head == "ν") return Role::degrees_of_freedom;
  return among(" name description ") ? Role::name : Role::none;
}

void Framer::assign(Role role, std::size_t column) {
  const std::array<ColumnIndex*, 9> places = {nullptr,      &frame_.value,        &frame_.uncertainty,
                                              nullptr,      &frame_.power,        &frame_.unit,
                                              &frame_.name, &frame_.distribution, &frame_.degrees_of_freedom};
  ColumnIndex* place = places[static_cast<std::size_t>(role)];
  if (place == nullptr) {
    Indices& list = role == Role::component ? frame_.components : frame_.other_text;
    list.insert(std::upper_bound(list.begin(), list.end(), column), column);
    return;
  }
  if (*place && (role == Role::value || role == Role::uncertainty) && !is_empty(**place) &&
      !is_empty(column)) {
    throw NotATable(
        fmt::format("line {}: columns {} and {} could both be the {}; keep one or, in a list of values, name "
                    "the columns with {}",
                    frame_.line(0), column + 1, **place + 1, role == Role::value ? "values" : "uncertainties",
                    option("columns")));
  }
  if (*place) assign(Role::none, **place);
  *place = column;
}

void Framer::take_stated_roles() {
  if (stated_.size() != columns_.size() - first_)
    fail_at(frame_.line(0), "{} names {}, but there are {}", option("columns"),
            counted(stated_.size(), "column"), columns_.size() - first_);
  for (std::size_t k = 0; k < stated_.size(); ++k) {
    const Role role = role_of(stated_[k]);
    if (role == Role::none && stated_[k] != "label" && stated_[k] != "skip")
      fail(
          "{}: {} is not one of label, value, uncertainty, stat, syst, unit, name, "
          "distribution, dof and skip",
          option("columns"), quote(stated_[k]));
    if (stated_[k] == "label") {
      frame_.label = first_ + k;
    } else {
      assign(role, first_ + k);
    }
  }
  if (!frame_.label) frame_.label = std::exchange(frame_.name, std::nullopt);
}

/// A list with no heads is "label, value, uncertainty". Any other order of numbers would be a guess.
void Framer::complete_list() {
  Indices& data = frame_.data;
  if (frame_.value || data.empty()) return;
  const bool is_usual = data.size() == 2 && frame_.heads.empty() && frame_.label.value_or(0) <= data[0];
  if (data.size() > 1 && !is_usual) {
    fail_at(frame_.line(0),
            "column {} or column {} could be the values; say what each column is, as in {} skip,value,label, "
            "or head one 'value'",
            data[0] + 1, data[1] + 1, option("columns"));
  }
  frame_.value = data[0];
  if (is_usual) frame_.uncertainty = data[1];
  data.clear();
}

void Framer::survey() {
  for (const std::size_t row : frame_.rows) {
    const auto cells = grid_.row(row);
    columns_.resize(std::max(columns_.size(), cells.size()));
    for (std::size_t c = 0; c < cells.size(); ++c) {
      const Grid::Type type = grid_.type(cells[c]);
      columns_[c].numbers += type == Grid::Type::number ? 1 : 0;
      columns_[c].measurements += type == Grid::Type::measurement ? 1 : 0;
      columns_[c].texts += type == Grid::Type::text ? 1 : 0;
    }
  }
  while (first_ + 1 < columns_.size() && is_empty(first_)) ++first_;
}

void Framer::find_label_column() {
  for (std::size_t c = first_; c < columns_.size() && !frame_.label; ++c) {
    const Role role = role_of(frame_.head(c));
    const bool all_text = is_text(c) && columns_[c].texts + columns_[c].numbers == frame_.rows.size();
    if (is_text(c) && (c == first_ || (all_text && repeats_heads(c)) ||
                       (list_ && role != Role::unit && role != Role::distribution)))
      frame_.label = c;
  }
  const bool headless = frame_.heads.empty() || frame_.head(first_).empty();
  const bool one_column_over = columns_.size() - first_ == frame_.rows.size() + 1 &&
                               count_numbers(grid_, frame_.rows.back()) > frame_.rows.size();
  if (!frame_.label && counts_up(column_labels(first_)) &&
      (one_column_over || (headless && !frame_.heads.empty())))
    frame_.label = first_;
}

bool Framer::repeats_heads(std::size_t column) const {
  return std::find(frame_.heads.begin(), frame_.heads.end(), grid_.label(frame_.at(0, column))) !=
         frame_.heads.end();
}

/// R and space-separated text give the label column no head.
void Framer::align_header() {
  if (frame_.heads.empty()) return;
  const std::string first = frame_.head(*frame_.label);

  const bool heads_data = first == grid_.label(frame_.at(0, *frame_.label)) || first == frame_.row_before ||
                          role_of(first) == Role::value;
  if (!first.empty() && *frame_.label == first_ &&
      (heads_data || (frame_.heads.size() + 1 == columns_.size() && !is_text(columns_.size() - 1)))) {
    frame_.heads.insert(frame_.heads.begin() + static_cast<std::ptrdiff_t>(first_), "");
  }
  frame_.corner = frame_.head(*frame_.label);
}

void Framer::assign_columns() {
  const std::vector<std::string> row_labels =
      frame_.label ? column_labels(*frame_.label) : std::vector<std::string>{};
  std::multiset<std::string> unclaimed(row_labels.begin(), row_labels.end());
  const bool square = !frame_.label && !list_ && columns_.size() - first_ == frame_.rows.size();
  // From the right, so that of two columns headed "u" the matrix gets the second.
  for (std::size_t c = std::max(columns_.size(), frame_.heads.size()); c-- > 0;) {
    if (c == frame_.label) continue;
    const std::string head = frame_.head(c);
    const bool is_label = !list_ && unclaimed.erase(head) > 0;
    Role role = is_label || square ? Role::none : role_of(head);
    if (role == Role::none && !is_empty(c) && columns_[c].measurements > columns_[c].numbers && !is_label)
      role = Role::value;
    if (role != Role::none) {
      assign(role, c);
    } else if (is_text(c) && !is_label) {
      frame_.other_text.insert(frame_.other_text.begin(), c);
    } else if (!is_empty(c) || (!head.empty() && c >= frame_.label.value_or(frame_.value.value_or(0)))) {
      frame_.data.insert(frame_.data.begin(), c);
    }
  }
  set_aside_other_numbers(row_labels);
  if (frame_.uncertainty || (!frame_.value && !list_)) {  // a total makes its components needless
    for (const std::size_t c : std::exchange(frame_.components, {})) {
      Indices& list = frame_.uncertainty ? frame_.other_text : frame_.data;
      list.insert(std::upper_bound(list.begin(), list.end(), c), c);
    }
  }
  if (!frame_.label && frame_.name) frame_.label = std::exchange(frame_.name, std::nullopt);
}

/// Such as a pull or a limit, between the values and a matrix whose columns bear the rows' labels.
void Framer::set_aside_other_numbers(const std::vector<std::string>& row_labels) {
  Indices& data = frame_.data;
  if (list_ || !frame_.label || !(frame_.value || frame_.uncertainty)) return;
  const auto start = std::find_if(data.begin(), data.end(),
                                  [&](std::size_t c) { return frame_.head(c) == row_labels.front(); });
  if (start == data.end() || static_cast<std::size_t>(data.end() - start) + 1 < row_labels.size()) return;
  const auto is_label = [&](std::size_t c) {
    return std::find(row_labels.begin(), row_labels.end(), frame_.head(c)) != row_labels.end();
  };
  if (std::any_of(data.begin(), start, is_label)) return;
  frame_.other_text.insert(frame_.other_text.end(), data.begin(), start);
  data.erase(data.begin(), start);
}

}  // namespace constaudit
