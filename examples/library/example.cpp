#include <constaudit/constaudit.hpp>

#include <iostream>

int main() {
  namespace ca = constaudit::api;
  const ca::Matrix gum = {{"1"}, {"-0.588", "1"}, {"-0.485", "0.993", "1"}};  // GUM example H.2

  const ca::Result result = ca::check(gum);
  if (result.verdict == ca::Verdict::indefinite) {
    std::cout << "indefinite: smallest eigenvalue " << result.eigenvalues.front() << '\n';
    if (result.rounding == ca::Rounding::explains) std::cout << "rounding explains it\n";
  }
  const ca::Matrix repaired = ca::repair(gum);
  std::cout << "repaired: r(X, Z) = " << repaired[2][1] << '\n';
  return ca::check(repaired).verdict == ca::Verdict::positive_definite ? 0 : 1;
}
