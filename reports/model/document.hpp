#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "reports/model/scene.hpp"

/// What a report says, apart from any format.
namespace constaudit {

struct Heading {
  int level = 1;
  Text text;
  std::string number{};  ///< "4.2"; set by Document::add.
};

struct Paragraph {
  Text text;
  bool is_note = false;  ///< Smaller and quieter.
};

struct Bullets {
  std::vector<Text> items;
};

struct Listing {
  struct Column {
    Text head;
    bool numeric = false;  ///< Set flush right, and never wrapped.
  };

  Text caption;
  std::vector<Column> columns;
  std::vector<std::vector<Text>> rows{};
  bool sortable = false;
  bool is_reference = false;  ///< It is for looking things up, so on paper it is set small.
};

struct Figure {
  Text caption;
  Scene scene;
  std::optional<Scene> narrow{};  ///< The same for a phone, where the full width would be too small to read.
  int number = 0;                 ///< Set by Document::add.
};

/// Ends the summary's page and lists the sections.
struct TableOfContents {};

using Block = std::variant<Heading, Paragraph, Bullets, Listing, Figure, TableOfContents>;
using Blocks = std::vector<Block>;

class Document {
 public:
  std::string title;
  std::string organisation;
  std::string date;  ///< YYYY-MM-DD
  Blocks blocks;
  std::string lookup;  ///< JSON for the look-up of the HTML page; empty if it has none.

  /// Numbers headings and figures as they come.
  void add(Blocks more);

  std::vector<Heading> outline() const;

  /// The organisation, the date and the program.
  std::string byline() const;

 private:
  int section_ = 0;
  int subsection_ = 0;
  int figure_ = 0;
};

/// "Figure 3. ..."
Text numbered_caption(const Figure& figure);

/// Shares `available` among a listing's columns. The widest give way first, and a column gets less
/// than `least` only if that is more than there is.
std::vector<double> fit_columns(const std::vector<double>& natural, const std::vector<double>& least,
                                double available);

}  // namespace constaudit
