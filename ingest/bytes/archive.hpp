#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace constaudit {

struct Member {
  std::string name;  ///< Empty for the one stream of a plain gzip file.
  std::string bytes;
};

bool is_archive(std::string_view bytes);

/// The regular files of a zip, tar or gzip file. They are only ever held in memory, so no name in an
/// archive can touch the disk. `unpacked` is the running total that the size limit applies to.
std::vector<Member> unpack(std::string_view bytes, std::size_t& unpacked);

}  // namespace constaudit
