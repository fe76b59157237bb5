#include "core/base/error.hpp"
#include "ingest/bytes/simple_yaml.hpp"
#include "ingest/bytes/tree_parsers.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

constexpr std::string_view kAsHepDataWritesIt = R"(dependent_variables:
- header: {name: Correlation coefficient, units: GeV$^2$ (x)}
  qualifiers:
  - {name: '$\sqrt{s}$', units: "GeV", value: -1.0-2.5}
  - name: $P_{T}$, in [0, 1]
    value: null

  values:
  - {value: '1.00'}
  - errors:
    - asymerror: {minus: -.5e-3, plus: +2}
      label: 'stat: # 1'
    value: ~
independent_variables:
  - header: {}
    values: [[1, 2], [], {low: 0}]
  - - 1
    - - 2
)";

/// Whether the simple reader took the text.
bool is_read_as_by_libyaml(std::string_view text) {
  INFO(text);
  const std::optional<Tree> simple = parse_simple_yaml(text);
  if (simple) REQUIRE(simple->root() == parse_with_libyaml(text).root());
  return simple.has_value();
}

}  // namespace

TEST_CASE("simple YAML gives the tree that LibYAML gives") {
  REQUIRE(is_read_as_by_libyaml(kAsHepDataWritesIt));
  const Tree tree = parse_yaml_tree(kAsHepDataWritesIt);
  const TreeNode cell = tree.root().children[0]["dependent_variables"].children[0]["values"].children[1];
  CHECK(cell["errors"].children[0]["asymerror"]["minus"].text == "-.5e-3");
  CHECK(cell["value"].text.empty());
  CHECK(cell["value"].line == 13);
}

TEST_CASE("all other YAML is left to LibYAML") {
  for (const char* text :
       {"",           "1",       "a: 1 # why", "a:\nb: 1",     "a: one\n  two", "a: 'it''s'",
        "a: \"\\n\"", "a: &x 1", "a: |\n  b",  "a: [1,\n  2]", "a: [1,]",       "---\na: 1",
        "a: b: c",    "a:\t1",   "a: 1\r\n",   "a: µ",         "- a: 1\n b: 2", "a: !!str 1",
        "{a: 1}",     "a b: 1",  "- -",        "a: [b: 1]"}) {
    INFO(text);
    CHECK_FALSE(parse_simple_yaml(text).has_value());
  }
}

TEST_CASE("whatever is done to simple YAML, it is never read otherwise than by LibYAML") {
  constexpr std::string_view kTelling = "  \n\n--::,,[]{}''\"#&*!|>?%~\\a1.";
  Random random(1);
  int taken = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text(kAsHepDataWritesIt);
    for (int change = draw(random, 1, 3); change > 0; --change) {
      const int place = draw(random, 0, static_cast<int>(text.size()) - 1);
      text.replace(place, draw(random, 0, 3), draw(random, 0, 2),
                   kTelling[draw(random, 0, kTelling.size() - 1)]);
    }
    taken += is_read_as_by_libyaml(text) ? 1 : 0;
  }
  CHECK(taken > 2000);
}

TEST_CASE("an alias repeats its original, and a list as a key stands for an empty one") {
  const Tree tree = parse_yaml_tree("a: &row [1, 2]\n? &key [3]\n: 4\nb: [*row, *key]\n");
  const TreeNode map = tree.root().children[0];
  CHECK(map["b"].children[0].children[1].text == "2");
  CHECK(map["b"].children[1].children[0].text == "3");
  CHECK(map[""].text == "4");
  CHECK(map.children.size() == 3);
}

}  // namespace constaudit::testing
