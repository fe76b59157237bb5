#include "core/sha256.hpp"

#include <openssl/evp.h>

#include <array>

#include "core/error.hpp"
#include "core/lazy_library.hpp"

namespace constaudit {
namespace {

constexpr LazyLibrary kCrypto{"libcrypto.so.3", "libssl3"};
CONSTAUDIT_LAZY(kCrypto, EVP_Digest);
CONSTAUDIT_LAZY(kCrypto, EVP_sha256);

}  // namespace

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, 32> digest{};
  if (EVP_Digest(bytes.data(), bytes.size(), digest.data(), nullptr, EVP_sha256(), nullptr) != 1) {
    fail("libcrypto could not compute a SHA-256");
  }
  std::string text;
  for (const unsigned char byte : digest) text += fmt::format("{:02x}", byte);
  return text;
}

}  // namespace constaudit
