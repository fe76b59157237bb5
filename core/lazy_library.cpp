#include "core/lazy_library.hpp"

#include <dlfcn.h>

#include "core/error.hpp"

namespace constaudit {

void* LazyLibrary::symbol(const char* name) const {
  void* library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) fail("this needs the package {}: {}", package, dlerror());
  void* address = dlsym(library, name);
  if (address == nullptr) fail("the package {} is too old: it has no {}", package, name);
  return address;
}

}  // namespace constaudit
