// NumPy's .npy and .npz files.

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/arrays/named_arrays.hpp"
#include "ingest/formats/formats.hpp"

namespace constaudit {
namespace {

constexpr std::string_view kNumpyMagic = "\x93NUMPY";

template <typename Number>
Number from_bytes(std::string_view bytes, bool is_big_endian) {
  std::array<char, sizeof(Number)> copy{};
  std::copy_n(bytes.begin(), copy.size(), copy.begin());
  if (is_big_endian != (std::endian::native == std::endian::big)) std::reverse(copy.begin(), copy.end());
  return std::bit_cast<Number>(copy);
}

class NumpyArray {
 public:
  explicit NumpyArray(std::string_view bytes) {
    const std::size_t start = bytes.size() > 12 && bytes[6] > 1 ? 12 : 10;
    if (bytes.size() <= 12 || !bytes.starts_with(kNumpyMagic)) fail("it does not start as an .npy file does");
    const std::size_t length = start == 12 ? from_bytes<std::uint32_t>(bytes.substr(8), false)
                                           : from_bytes<std::uint16_t>(bytes.substr(8), false);
    if (length > bytes.size() - start) fail("its header is cut short");
    const std::string header = replace_all(replace_all(bytes.substr(start, length), " ", ""), "\"", "'");
    data_ = bytes.substr(start + length);
    const auto field = [&](std::string_view opening, char closing) {
      const std::size_t at = header.find(opening);
      return at == std::string::npos
                 ? ""
                 : header.substr(at + opening.size(),
                                 header.find(closing, at + opening.size()) - at - opening.size());
    };
    type_ = field("'descr':'", '\'');
    if (contains(header, "'|O'"))
      fail(
          "it holds pickled Python objects, which are never loaded; save plain numbers, with "
          "allow_pickle=False");
    by_columns_ = contains(header, "'fortran_order':True");
    width_ = type_.size() > 2
                 ? static_cast<std::size_t>(std::max(parse_int(type_.substr(2)).value_or(0), 0)) *
                       (type_[1] == 'U' ? 4 : 1)
                 : 0;
    std::size_t size = width_;
    for (const std::string& extent : split(field("'shape':(", ')'), ',')) {
      if (extent.empty()) continue;
      shape_.push_back(static_cast<std::size_t>(parse_int(extent).value_or(-1)));
      if (shape_.back() > limits::kFileBytes || (size *= shape_.back()) > data_.size())
        fail("it has fewer bytes than its shape needs");
    }
  }

  const Indices& shape() const { return shape_; }
  bool is_readable() const {
    return width_ > 0 &&
           (contains(" f4 f8 i2 i4 i8 ", " " + type_.substr(1) + " ") || type_[1] == 'U' || type_[1] == 'S');
  }

  /// A number has the fewest digits that give its bits back.
  std::string text(std::size_t index) const {
    const std::string_view bytes = data_.substr(index * width_, width_);
    const bool big = type_[0] == '>';
    if (type_[1] == 'f')
      return width_ == 4 ? fmt::format("{}", from_bytes<float>(bytes, big))
                         : fmt::format("{}", from_bytes<double>(bytes, big));
    if (type_[1] == 'i')
      return std::to_string(width_ == 2   ? from_bytes<std::int16_t>(bytes, big)
                            : width_ == 4 ? from_bytes<std::int32_t>(bytes, big)
                                          : from_bytes<std::int64_t>(bytes, big));
    std::string label;
    for (std::size_t at = 0; at < width_; at += type_[1] == 'U' ? 4 : 1) {
      const char32_t c = type_[1] == 'U' ? from_bytes<char32_t>(bytes.substr(at), big)
                                         : static_cast<unsigned char>(bytes[at]);
      if (c != 0) append_code_point(label, c > 0x10FFFF || (c >= 0xD800 && c < 0xE000) ? U'\uFFFD' : c);
    }
    return label;
  }

  Grid grid() const {
    if (shape_.size() != 2 || !is_readable())
      throw NotATable(fmt::format("it is an array of {} and the type {}, not a matrix of real numbers",
                                  counted(shape_.size(), "dimension"), quote(type_)));
    if (shape_[0] != shape_[1])
      throw NotATable(fmt::format("it is an array of {} by {}, not a square", shape_[0], shape_[1]));
    limits::check_quantities(shape_[0]);
    Grid grid;
    grid.is_bare = true;
    grid.reading.push_back(fmt::format("a NumPy array of the type {}", quote(type_.substr(1))));
    for (std::size_t i = 0; i < shape_[0]; ++i) {
      for (std::size_t j = 0; j < shape_[1]; ++j)
        grid.add(text(by_columns_ ? j * shape_[0] + i : i * shape_[1] + j), i + 1);
      grid.end_row(i + 1);
    }
    return grid;
  }

 private:
  std::string type_;
  std::size_t width_ = 0;
  bool by_columns_ = false;
  Indices shape_;
  std::string_view data_;
};

Contents read_npz(const Input& input) {
  NamedArrays arrays(input.options);
  Tree lists;
  lists.open(true, 1);
  std::vector<std::pair<std::string, NumpyArray>> squares;
  for (const Member& member : input.members) {
    const std::string name = member.name.substr(0, member.name.rfind(".npy"));
    const NumpyArray array = within(member.name, [&] { return NumpyArray(member.bytes); });
    if (array.shape().size() > 1) squares.emplace_back(name, array);
    if (array.shape().size() > 1 || !array.is_readable()) continue;
    lists.add(name, 1);
    lists.open(false, 1);
    const std::size_t length =
        array.shape().empty() ? 0 : std::min(array.shape()[0], limits::kQuantities + 1);
    for (std::size_t k = 0; k < length; ++k) lists.add(array.text(k), 1);
    lists.close();
  }
  const TreeNode neighbours = lists.close();
  for (const auto& [name, array] : squares) {
    try {
      arrays.add(name, array.grid(), neighbours);
    } catch (const NotATable& error) {
      arrays.refuse(name, error.what());
    }
  }
  return arrays.finish();
}

}  // namespace

Format npy_format() {
  return {
      "npy", "a NumPy array", Medium::bytes,
      [](const Input& input) {
        return Fit::when(input.text.starts_with(kNumpyMagic), Fit::certain, "it starts with NumPy's mark");
      },
      [](const Input& input) { return read_grids(unnamed(NumpyArray(input.text).grid()), input.options); }};
}

Format npz_format() {
  return {"npz", "an archive of NumPy arrays", Medium::archive,
          [](const Input& input) {
            const auto is_array = [](const Member& member) { return member.bytes.starts_with(kNumpyMagic); };
            return Fit::when(
                !input.members.empty() && std::all_of(input.members.begin(), input.members.end(), is_array),
                Fit::certain, "it holds only .npy files");
          },
          read_npz};
}

}  // namespace constaudit
