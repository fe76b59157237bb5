#pragma once

#include <mpfr.h>

#include "core/platform/extended.hpp"
#include "core/platform/soft_extended.hpp"

/// The passage between extended precision and MPFR's numbers. Each way rounds to the nearest.
namespace constaudit {

void assign(mpfr_ptr target, long double value);
void assign(mpfr_ptr target, SoftExtended value);
void assign(long double& target, mpfr_srcptr value);
void assign(SoftExtended& target, mpfr_srcptr value);

}  // namespace constaudit
