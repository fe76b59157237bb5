#include "core/base/sha256.hpp"

#include <openssl/evp.h>

#include <array>

#include "core/base/error.hpp"
#include "core/runtime/lazy_library.hpp"

namespace constaudit {
namespace {

[[maybe_unused]] constexpr LazyLibrary kCrypto{CONSTAUDIT_CRYPTO_FILE};
CONSTAUDIT_LAZY(kCrypto, EVP_Digest);
CONSTAUDIT_LAZY(kCrypto, EVP_sha256);

}  // namespace

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, 32> digest{};
  if (EVP_Digest(bytes.data(), bytes.size(), digest.data(), nullptr, EVP_sha256(), nullptr) != 1) {
    fail("libcrypto could not compute a SHA-256");
  }
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  text.reserve(2 * digest.size());
  for (const unsigned char byte : digest) {
    text += kDigits[byte / 16];
    text += kDigits[byte % 16];
  }
  return text;
}

}  // namespace constaudit
