#pragma once

#include <atomic>

namespace constaudit {

/// A shared library that is loaded when one of its functions is first called. Linked in the usual way,
/// the hundred libraries behind PDF, archives and downloads would take longer to load than a table to check.
/// cmake/LazyLibraries.cmake finds its file name, or links it plainly if asked to.
struct LazyLibrary {
  const char* file;  ///< Empty if it is linked plainly.

  bool is_linked() const { return *file == '\0'; }

  /// Throws an Error that names the file.
  void* symbol(const char* name) const;
};

/// Converts to a pointer to the function, and so is called like it.
template <typename Function>
class LazyFunction {
 public:
  constexpr LazyFunction(LazyLibrary library, const char* name) : library_(library), name_(name) {}

  operator Function*() const {
    if (address_ == nullptr) address_ = library_.symbol(name_);
    return reinterpret_cast<Function*>(address_.load());
  }

 private:
  LazyLibrary library_;
  const char* name_;
  mutable std::atomic<void*> address_{nullptr};
};

}  // namespace constaudit

/// In our namespace, hides a function that the library's header declares behind a lazy one of the same type.
#ifdef CONSTAUDIT_PLAIN_LINKING
#define CONSTAUDIT_LAZY(library, function) static_assert(true)
#else
// NOLINTBEGIN(bugprone-macro-parentheses): it is a name
#define CONSTAUDIT_LAZY(library, function) \
  inline constinit LazyFunction<decltype(::function)> function { library, #function }
// NOLINTEND(bugprone-macro-parentheses)
#endif
