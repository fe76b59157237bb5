#include "ingest/adjustment/list_layout.hpp"

#include <algorithm>
#include <functional>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

/// The parts come from the options, and what the file says of the scale still holds.
ListHead with_printed(ListHead told, const std::string& printed) {
  const ListHead own = ListHead::from(printed);
  if (printed.empty() || told.part != ListHead::Part::error) return told;
  told.scale = own.scale;
  told.is_general = false;
  if (told.side == ListHead::Side::both) told.name = own.part == told.part ? own.name : printed;
  if (own.is_expanded && !own.is_bare_u && !told.coverage) {
    told.is_expanded = true;
    told.is_standard = false;
    told.coverage = own.coverage;
  }
  return told;
}

}  // namespace

ListLayout::ListLayout(Grid cells, const ReadOptions& options, bool labels_name_unknowns)
    : grid(std::move(cells)) {
  grid.classify(options.decimal_mark);
  find_heads(options);
  for (std::size_t r = head_row ? *head_row + 1 : 0; r < grid.rows(); ++r) rows.push_back(r);
  find_matrix();
  assign_named_columns();
  find_value();
  find_label();
  sort_rows(labels_name_unknowns || !matrix_columns.empty());
  if (rows.empty()) fail("there are no measurements under the heads");
  for (std::size_t c = 0; c < heads_.size(); ++c) settle_other_column(c);
  pair_errors();
  find_total();
  refuse_double_counting();
}

void ListLayout::find_heads(const ReadOptions& options) {
  const auto first_row_that = [&](const auto& holds) -> std::optional<std::size_t> {
    for (std::size_t r = 0; r < grid.rows(); ++r) {
      if (holds(grid.row(r))) return r;
    }
    return std::nullopt;
  };
  const auto has_head = [&](std::span<const Grid::Cell> row, Part part) {
    return std::any_of(row.begin(), row.end(), [&](Grid::Cell cell) {
      return grid.type(cell) == Grid::Type::text && ListHead::from(grid.text(cell)).part == part;
    });
  };
  const auto first_numbers = first_row_that([&](std::span<const Grid::Cell> row) {
    return row.size() > 1 &&
           std::any_of(row.begin(), row.end(), [&](Grid::Cell cell) { return is_number(cell); });
  });
  if (options.columns.empty()) {
    head_row = first_row_that([&](auto row) { return has_head(row, Part::value); });
    if (!head_row)
      head_row = first_row_that([&](auto row) { return row.size() > 1 && has_head(row, Part::error); });
    if (!head_row && first_numbers > 0U) head_row = *first_numbers - 1;
    if (!head_row)
      fail("expected a row of heads such as label, value and uncertainty; or name the columns with {}",
           option("columns"));
    for (const Grid::Cell cell : grid.row(*head_row)) head_texts_.push_back(grid.label(cell));
  } else {
    if (grid.rows() > 0 && std::none_of(grid.row(0).begin(), grid.row(0).end(),
                                        [&](Grid::Cell cell) { return is_number(cell); }))
      head_row = 0;
    head_texts_ = options.columns;
  }
  if (head_row > 0U) log_note(fmt::format("the lines above line {} were set aside", grid.line(*head_row)));
  for (const std::string& head : head_texts_) {
    const ListHead read = ListHead::from(head);
    heads_.push_back(options.columns.empty() ? read : with_printed(read, printed_head(heads_.size())));
  }
}

/// As our own commands write it: the last heads are the labels of the rows.
void ListLayout::find_matrix() {
  if (!head_row || rows.empty() || grid.row(*head_row).size() < rows.size() + 2) return;
  const std::size_t first = grid.row(*head_row).size() - rows.size();
  for (std::size_t c = 0; c < first && matrix_columns.empty(); ++c) {
    const auto labels_its_column = [&](std::size_t r) {
      return grid.at(r, c) != Grid::kBlank && grid.at(r, c) == grid.at(*head_row, first + r - rows.front());
    };
    if (!std::all_of(rows.begin(), rows.end(), labels_its_column)) continue;
    heads_.resize(std::max(heads_.size(), first + rows.size()));
    head_texts_.resize(heads_.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      matrix_columns.push_back(first + k);
      heads_[first + k].part = Part::skip;
    }
    heads_[c].part = Part::skip;
    columns_[Part::label] = c;
  }
}

void ListLayout::assign_named_columns() {
  for (std::size_t c = 0; c < heads_.size(); ++c) {
    const auto is_word = [&](std::size_t r) {
      const std::string& cell = grid.text(grid.at(r, c));
      return !cell.empty() && is_letter(cell.front()) && !has_word(cell, "exact");
    };
    const bool needs_numbers = heads_[c].part == Part::error || heads_[c].part == Part::coverage;
    if (needs_numbers && !has_numbers(c) && std::any_of(rows.begin(), rows.end(), is_word))
      heads_[c].part = Part::bystander;  // as "error type"
    const Part part = heads_[c].part;
    if (part <= Part::label || part == Part::error || columns_.emplace(part, c).second) continue;
    if (part == Part::source || part == Part::description) {
      heads_[c].part = Part::bystander;
      continue;
    }
    fail("the columns {} and {} play the same part; choose with {}", quote(head_texts_[columns_[part]]),
         quote(head_texts_[c]), option("columns"));
  }
}

/// Values are often headed by the quantity's name. They then stand before their errors, or include them.
void ListLayout::find_value() {
  if (has(Part::value)) return;
  Indices before_errors;
  Indices with_errors;
  bool has_errors = false;
  for (std::size_t c = 0; c < heads_.size() && !has_errors; ++c) {
    has_errors = heads_[c].part == Part::error;
    if (heads_[c].part != Part::unknown || !has_numbers(c)) continue;
    before_errors.push_back(c);
    if (std::any_of(rows.begin(), rows.end(),
                    [&](std::size_t r) { return grid.type(grid.at(r, c)) == Grid::Type::measurement; }))
      with_errors.push_back(c);
  }
  for (std::size_t c = 0; c + 1 < heads_.size() && before_errors.empty(); ++c) {
    // These are mostly beside the point, but may be what was measured.
    if (has_word(head_texts_[c], "weight time count") && heads_[c + 1].part == Part::error)
      before_errors = {c};
  }
  const auto suggests_value = [&](std::size_t c) {
    return has_word(head_texts_[c], "measurement measured mean estimate");
  };
  if (std::any_of(before_errors.begin(), before_errors.end(), suggests_value))
    std::erase_if(before_errors, std::not_fn(suggests_value));
  const Indices& found = has_errors ? before_errors : with_errors;
  if (found.size() != 1)
    fail("no column is headed as the value{}; name the columns with {}, as in {}",
         found.empty() ? "" : fmt::format(", and it might be {} or {}", called(found[0]), called(found[1])),
         option("columns"), option("columns", "label,value,uncertainty,skip"));
  columns_[Part::value] = found.front();
  heads_[found.front()].part = Part::value;
  log_note(fmt::format("the column {} has the values", called(found.front())));
}

void ListLayout::find_label() {
  const auto take_first = [&](const auto& suits) {
    for (std::size_t c = 0; c < heads_.size() && !has(Part::label); ++c) {
      if (!suits(c)) continue;
      columns_[Part::label] = c;
      heads_[c].part = Part::skip;
    }
  };
  const auto is_text = [&](std::size_t c) {
    const auto texts = std::count_if(rows.begin(), rows.end(), [&](std::size_t r) {
      return grid.type(grid.at(r, c)) == Grid::Type::text;
    });
    return 2 * static_cast<std::size_t>(texts) > rows.size();
  };
  take_first([&](std::size_t c) { return lower(head_texts_[c]) == "label"; });
  take_first([&](std::size_t c) { return heads_[c].part == Part::label && is_text(c); });
  take_first([&](std::size_t c) { return heads_[c].part == Part::label; });
  take_first([&](std::size_t c) {
    return heads_[c].part == Part::unknown && is_text(c) && c < column(Part::value);
  });
  take_first([&](std::size_t c) { return heads_[c].part == Part::subject; });
}

void ListLayout::sort_rows(bool labels_name_unknowns) {
  const std::size_t value = column(Part::value);
  std::erase_if(rows, [&](std::size_t r) {
    const bool has_value = !is_empty(grid.at(r, value));
    std::string name = text(r, Part::label);
    for (std::size_t c = 0; c < value && (name.empty() || !has_value); ++c)
      name += " " + grid.label(grid.at(r, c));
    // "Roe (corr.)" may be a corrected value, and "rho" a meson.
    const auto number = parse_decimal(grid.spelled(grid.at(r, value)));
    const std::string start = has_value ? name.substr(0, name.find(' ')) : name;
    const bool is_so_named = has_word(name, "correlation correlations") ||
                             ((has_word(start, "corr correl rho") || contains(start, "ρ")) &&
                              (!has_value || (number && number->abs() <= Decimal(1))));
    const bool may_be_measured = has_value && (labels_name_unknowns || !text(r, Part::equation).empty());
    if ((is_so_named && !may_be_measured) || (!has_value && has_word(name, "r correlated within between")) ||
        (name == "r" && number == Decimal() && !may_be_measured)) {
      correlation_rows.push_back(r);
      return true;
    }
    if (has_value) return false;
    for (std::size_t c = value; c < grid.row(r).size(); ++c) {
      if (is_number(grid.at(r, c)) && (c >= heads_.size() || heads_[c].part != Part::bystander))
        fail_at(grid.line(r),
                "the row has numbers but no value; if they are correlations, label it 'correlation'");
    }
    log_warning(fmt::format("line {} has no value, and was set aside", grid.line(r)));
    return true;
  });
  for (const std::size_t r : correlation_rows) {
    const Grid::Cell cell = grid.at(r, value);
    const bool has_gap =
        !is_number(cell) || grid.text(cell) == "0" || (!grid.aligned && grid.row(r).size() < heads_.size());
    if (!has_gap || grid.row(r).size() <= value + (grid.aligned ? 1 : 0))
      fail_at(grid.line(r),
              "a row of correlations has no value, and under each source of uncertainty that source's "
              "correlation; give those of single pairs with {}",
              option("correlations"));
  }
}

bool ListLayout::is_empty(Grid::Cell cell) const {
  return cell == Grid::kBlank || grid.type(cell) == Grid::Type::filler;
}

bool ListLayout::is_number(Grid::Cell cell) const {
  return grid.type(cell) == Grid::Type::number || grid.type(cell) == Grid::Type::measurement;
}

bool ListLayout::has_numbers(std::size_t column) const {
  return std::any_of(rows.begin(), rows.end(), [&](std::size_t r) { return is_number(grid.at(r, column)); });
}

std::string ListLayout::called(std::size_t column) const {
  const std::string head = printed_head(column).empty() ? head_texts_[column] : printed_head(column);
  return head.empty() ? fmt::format("number {}", column + 1) : quote(head);
}

std::string ListLayout::text(std::size_t row, Part part) const {
  return has(part) ? grid.label(grid.at(row, column(part))) : "";
}

std::string ListLayout::number(std::size_t row, std::size_t column) const {
  const Grid::Cell cell = grid.at(row, column);
  if (contains(grid.text(cell), "%"))
    fail("{} is in percent; give it in the unit of the value", quote(grid.text(cell)));
  if (is_empty(cell)) return "";
  return grid.label(cell) == grid.text(cell) || is_number(cell) ? grid.spelled(cell) : grid.label(cell);
}

std::string ListLayout::printed_head(std::size_t column) const {
  return head_row ? grid.label(grid.at(*head_row, column)) : "";
}

Grid::Cell ListLayout::correlation_at(std::size_t row, std::size_t column) const {
  const std::size_t missing =
      grid.aligned ? 0 : heads_.size() - std::min(heads_.size(), grid.row(row).size());
  return column < missing ? Grid::kBlank : grid.at(row, column - missing);
}

}  // namespace constaudit
