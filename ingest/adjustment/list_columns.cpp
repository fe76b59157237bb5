#include <algorithm>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/adjustment/bars.hpp"
#include "ingest/adjustment/list_layout.hpp"

// The part of ListLayout that decides which columns make up the uncertainty.
namespace constaudit {
namespace {

/// A column whose numbers are all more than so many times a row's errors is taken to be something else.
constexpr int kLargestLikelyComponent = 30;

}  // namespace

void ListLayout::settle_other_column(std::size_t c) {
  ListHead& head = heads_[c];
  const bool is_other =
      head.part == Part::unknown || head.part == Part::bystander || head.part == Part::label;
  if (!is_other ||
      std::all_of(rows.begin(), rows.end(), [&](std::size_t r) { return grid.at(r, c) == Grid::kBlank; }))
    return;
  // Left of the values, the cell may instead be the label of that row.
  const auto has_correlation = [&](std::size_t r) {
    return c > column(Part::value) ? !is_empty(correlation_at(r, c)) : is_number(correlation_at(r, c));
  };
  const bool is_numeric = has_numbers(c) || std::any_of(rows.begin(), rows.end(), [&](std::size_t r) {
                            return grid.text(grid.at(r, c)).starts_with('+');
                          });
  if (is_numeric && std::any_of(correlation_rows.begin(), correlation_rows.end(), has_correlation)) {
    head.is_component = head.is_standard = true;
    head.part = Part::error;
    if (head.side == ListHead::Side::both) head.name = head_texts_[c];
    return;
  }
  const bool is_doubtful = head.part == Part::unknown && may_be_error(c);
  const auto is_component = [](const ListHead& other) {
    return other.part == Part::error && other.is_component;
  };
  const auto is_whole = [](const ListHead& other) {
    return other.part == Part::error && !other.is_component;
  };
  if (is_doubtful && lower(head_texts_[c]) == "total" &&
      std::any_of(heads_.begin(), heads_.end(), is_component)) {
    head.part = Part::error;
  } else if (is_doubtful && std::any_of(heads_.begin(), heads_.end(), is_component) &&
             std::none_of(heads_.begin(), heads_.end(), is_whole)) {
    fail(
        "the column {} may be a further part of the uncertainty; say what it is with {}, as in {}, "
        "or give it a cell in a row of correlations",
        called(c), option("columns"), option("columns", "label,value,stat,syst,skip"));
  } else if (is_doubtful) {
    log_warning(fmt::format("the column {} was set aside; if it is part of the uncertainty, say so with {}",
                            called(c), option("columns")));
  } else {
    log_note(fmt::format("the column {} was set aside", called(c)));
  }
}

bool ListLayout::may_be_error(std::size_t column) const {
  const auto size_at = [&](std::size_t r, std::size_t c) -> Decimal {
    try {
      if (c != this->column(Part::value)) return read_bar(grid.spelled(grid.at(r, c))).up.abs();
      const std::vector<ErrorBar> bars = read_value_with_bars(grid.spelled(grid.at(r, c))).bars;
      return bars.empty() ? Decimal() : bars.front().up;
    } catch (const Error&) {
      return {};  // it is reported when the row is read, if it matters
    }
  };
  return std::any_of(rows.begin(), rows.end(), [&](std::size_t r) {
    Decimal largest = size_at(r, this->column(Part::value));
    for (std::size_t c = 0; c < heads_.size(); ++c) {
      if (heads_[c].part == Part::error) largest = std::max(largest, size_at(r, c));
    }
    const Decimal size = size_at(r, column);
    // Beside errors that have decimals, whole numbers are counts.
    if (size.is_zero() || (size.decimals() <= 0 && largest.decimals() > 0 && size > largest * Decimal(3)))
      return false;
    return column > this->column(Part::value) &&
           (largest.is_zero() || size <= largest * Decimal(kLargestLikelyComponent));
  });
}

void ListLayout::pair_errors() {
  using Side = ListHead::Side;
  for (std::size_t c = 0; c < heads_.size(); ++c) {
    const ListHead& head = heads_[c];
    if (head.part != Part::error) continue;
    const auto other = std::find_if(errors.begin(), errors.end(), [&](const ErrorColumn& error) {
      return error.head.name == head.name && error.head.side != Side::both && head.side != Side::both &&
             error.head.side != head.side;
    });
    if (other == errors.end()) {
      errors.push_back({head, c, c});
    } else {
      auto& column = head.side == Side::up ? other->up : other->down;
      column = c;
      other->head.side = Side::both;
    }
  }
  std::map<std::string, int> counts;
  for (ErrorColumn& error : errors) {
    if (error.head.side != Side::both && ListHead::from(head_texts_[error.up]).part == Part::error)
      fail("the column {} has the errors on one side, and no column has those on the other",
           called(error.up));
    if (error.head.side != Side::both) error.head.name = head_texts_[error.up];  // such as "K+"
    if (const int count = ++counts[error.head.name]; count > 1)
      error.head.name += fmt::format(" ({})", count);
  }
}

/// The same uncertainty may be there twice: as u and as U, or as a total beside its components.
void ListLayout::find_total() {
  const auto is_expanded = [](const ErrorColumn& error) { return error.head.is_expanded; };
  if (!std::all_of(errors.begin(), errors.end(), is_expanded)) {
    for (const ErrorColumn& error : errors) {
      if (is_expanded(error))
        log_note(fmt::format("the column {} was set aside, as there are standard uncertainties",
                             called(error.up)));
    }
    if (std::erase_if(errors, is_expanded) > 0) columns_.erase(Part::coverage);
  }
  auto whole = std::find_if(errors.begin(), errors.end(),
                            [](const ErrorColumn& error) { return error.head.is_total; });
  const auto is_whole = [](const ErrorColumn& error) { return !error.head.is_component; };
  if (whole == errors.end() && errors.size() > 2 &&
      std::count_if(errors.begin(), errors.end(), is_whole) == 1)
    whole = std::find_if(errors.begin(), errors.end(), is_whole);
  if (whole == errors.end() || errors.size() < 2) return;
  total = *whole;
  errors.erase(whole);
}

void ListLayout::refuse_double_counting() const {
  const ErrorColumn* general = nullptr;
  for (const ErrorColumn& error : errors) {
    const auto may_be_part_of_it = [&](const ErrorColumn& other) {
      return &other != &error && !other.head.name.starts_with("stat");
    };
    if (error.head.is_subtotal && std::any_of(errors.begin(), errors.end(), may_be_part_of_it))
      fail("the column {} may be a sum of others; call it 'skip' or 'syst' in {}", called(error.up),
           option("columns"));
    if (!error.head.is_general || !correlation_rows.empty()) continue;
    if (general != nullptr && error.head.name.substr(0, error.head.name.find(" (")) != general->head.name)
      fail(
          "the columns {} and {} may be one uncertainty twice; choose with {}, "
          "or head them 'stat' and 'syst'",
          called(general->up), called(error.up), option("columns"));
    general = &error;
    if (error.head.is_spread && std::any_of(head_texts_.begin(), head_texts_.end(),
                                            [](const std::string& head) { return lower(head) == "n"; }))
      log_warning(
          fmt::format("the column {} is taken as the uncertainty of each value, and is not divided by √n",
                      called(error.up)));
  }
}

}  // namespace constaudit
