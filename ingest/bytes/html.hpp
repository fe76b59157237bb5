#pragma once

#include <string>
#include <string_view>
#include <vector>

/// What is needed of a web page, by libxml2's forgiving parser. Nothing is fetched.
namespace constaudit {

struct HtmlPage {
  struct Link {
    std::string target;
    std::string text;
  };
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;
  };
  struct Table {
    std::string caption;
    std::vector<Row> rows;
  };

  std::string text;  ///< With tags stripped, and all white space, no-break spaces too, collapsed.
  std::vector<Link> links;
  std::vector<Table> tables;
};

bool looks_like_html(std::string_view text);
HtmlPage parse_html(std::string_view utf8);

}  // namespace constaudit
