#include "ingest/fetch/libcurl.hpp"

#include <dlfcn.h>

#include "core/error.hpp"

namespace constaudit {
namespace {

Libcurl load() {
  void* library = dlopen("libcurl.so.4", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) fail("downloads need the package libcurl4: {}", dlerror());
  const auto bind = [&]<typename Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(library, name));
    if (function == nullptr) fail("libcurl is too old: it has no {}", name);
  };
  Libcurl functions{};
  bind(functions.easy_init, "curl_easy_init");
  bind(functions.easy_cleanup, "curl_easy_cleanup");
  bind(functions.easy_setopt, "curl_easy_setopt");
  bind(functions.easy_perform, "curl_easy_perform");
  bind(functions.easy_getinfo, "curl_easy_getinfo");
  bind(functions.easy_header, "curl_easy_header");
  bind(functions.easy_strerror, "curl_easy_strerror");
  bind(functions.slist_append, "curl_slist_append");
  bind(functions.slist_free_all, "curl_slist_free_all");
  return functions;
}

}  // namespace

const Libcurl& libcurl() {
  static const Libcurl kFunctions = load();
  return kFunctions;
}

}  // namespace constaudit
