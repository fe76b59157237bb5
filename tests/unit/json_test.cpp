#include "core/json/json.hpp"

#include <nlohmann/json.hpp>

#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

std::string any_text(Random& random) {
  const bool is_plain = draw(random, 0, 1) == 0;
  std::string text(draw(random, 0, 6), ' ');
  for (char& c : text) c = static_cast<char>(is_plain ? draw(random, ' ', '~') : draw(random, 0, 255));
  return text;
}

Json any_json(Random& random, int depth) {
  const std::array<Json, 7> choices = {nullptr,
                                       true,
                                       draw(random, 0, 1) == 0 ? Json(draw(random, -9, 9)) : Json(random()),
                                       1e-3 * draw(random, 1, 9),
                                       any_text(random),
                                       Json::array(),
                                       Json::object()};
  Json json = choices[draw(random, depth == 0 ? 5 : 0, 6)];
  for (int left = depth < 4 ? draw(random, 0, 4) : 0; left > 0; --left) {
    if (json.is_array()) json.push_back(any_json(random, depth + 1));
    if (json.is_object()) json[any_text(random)] = any_json(random, depth + 1);
  }
  return json;
}

}  // namespace

TEST_CASE("JSON is written byte for byte as nlohmann's library writes it") {
  Random random(33);
  for (int trial = 0; trial < 500; ++trial) {
    const Json json = any_json(random, 0);
    CHECK(compact(json) == json.dump(-1, ' ', false, Json::error_handler_t::replace));
    CHECK(pretty(json) == json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
  }
}

}  // namespace constaudit::testing
