#include "ingest/bytes/decode.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstdint>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

using namespace std::string_view_literals;

bool is_utf8(std::string_view bytes) {
  while (true) {
    const auto* high = std::find_if(bytes.begin(), bytes.end(),
                                    [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
    bytes.remove_prefix(static_cast<std::size_t>(high - bytes.begin()));
    if (bytes.empty()) return true;
    const std::size_t before = bytes.size();
    take_code_point(bytes);
    if (before - bytes.size() == 1) return false;
  }
}

std::string detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Mostly ASCII text in UTF-16 has a zero in every other byte.
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 512);
  for (const std::size_t half : {1, 0}) {
    std::size_t zeros = 0;
    for (std::size_t k = 0; k < pairs; ++k)
      zeros += bytes[2 * k + half] == 0 && bytes[2 * k + 1 - half] != 0 ? 1 : 0;
    if (2 * zeros > pairs) return half == 1 ? "UTF-16LE" : "UTF-16BE";
  }
  if (is_utf8(bytes)) return "UTF-8";
  return bytes.find_first_of("\x81\x8D\x8F\x90\x9D") == std::string_view::npos ? "WINDOWS-1252"
                                                                               : "ISO-8859-1";
}

std::string convert(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) fail("the encoding {} is not known", quote(encoding));
  std::string input(bytes);
  std::string output(3 * input.size() + 4, '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  output.resize(output.size() - room);
  if (unread > 0) {
    fail_at(std::count(output.begin(), output.end(), '\n') + 1,
            "byte {} is not {}; if this is text, name its encoding with {}", input.size() - unread + 1,
            encoding, option("encoding"));
  }
  return output;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& encoding,
                        std::vector<std::string>& reading) {
  const std::string used = encoding.empty() ? detect_encoding(bytes) : encoding;
  std::string text = used == "UTF-8" && encoding.empty() ? std::string(bytes) : convert(bytes, used);
  if (used != "UTF-8") {
    const bool assumed = encoding.empty() && !used.starts_with("UTF");
    reading.push_back(
        fmt::format("text in {}{}", used,
                    assumed ? fmt::format(", assumed as it is not UTF-8 (see {})", option("encoding")) : ""));
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw WrongFormat(
        fmt::format("line {}: there is a zero byte, so this is not text, nor any format that can be read",
                    std::count(text.data(), text.data() + zero, '\n') + 1));
  }
  if (contains(text, "\r")) text = replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
  // The fence around text pasted from Markdown. Its lines stay, so that line numbers do.
  if (trim(text).starts_with("```") && trim(text).ends_with("\n```")) {
    text.erase(text.rfind("```"));
    text.erase(text.find("```"), text.find('\n', text.find("```")) - text.find("```"));
  }
  return text;
}

}  // namespace constaudit
