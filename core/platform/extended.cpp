#include "core/platform/extended.hpp"

#include <algorithm>

#include "core/platform/extended_mpfr.hpp"

namespace constaudit {

LeadingDigits leading_digits(Extended value, int count) {
  MPFR_DECL_INIT(number, std::numeric_limits<Extended>::digits);
  assign(number, value);
  std::string digits(std::max(count + 2, 7), '\0');  // the room that MPFR asks for
  mpfr_exp_t places_before_point = 0;
  mpfr_get_str(digits.data(), &places_before_point, 10, count, number, MPFR_RNDN);
  mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);  // a thread that ended would leave it behind
  digits.resize(count);
  return {digits, static_cast<int>(places_before_point) - 1};
}

}  // namespace constaudit
