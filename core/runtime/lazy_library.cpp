#include "core/runtime/lazy_library.hpp"

#include <dlfcn.h>

#include "core/base/error.hpp"

namespace constaudit {

void* LazyLibrary::symbol(const char* name) const {
  void* library = is_linked() ? RTLD_DEFAULT : dlopen(file, RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr && !is_linked()) fail("this needs the library {}: {}", file, dlerror());
  void* address = dlsym(library, name);
  if (address == nullptr) fail("the library {} is too old: it has no {}", file, name);
  return address;
}

}  // namespace constaudit
