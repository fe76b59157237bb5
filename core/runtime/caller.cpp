#include "core/runtime/caller.hpp"

#include <fmt/format.h>

#include <utility>

namespace constaudit {
namespace {

thread_local const Caller* current_caller = nullptr;

}  // namespace

const Caller& caller() {
  static const Caller kNobody;
  return current_caller != nullptr ? *current_caller : kNobody;
}

void pass_checkpoint() {
  if (caller().checkpoint) caller().checkpoint();
}

OnBehalfOf::OnBehalfOf(const Caller& whom) : before_(std::exchange(current_caller, &whom)) {}

OnBehalfOf::~OnBehalfOf() { current_caller = before_; }

std::string option(std::string_view name, std::string_view value) {
  if (caller().spell) return caller().spell(name, value);
  return fmt::format("--{}{}{}", name, value.empty() ? "" : " ", value);
}

}  // namespace constaudit
