// What runs have claimed and written in an output folder: one hidden file of JSON lines there, shared under a
// lock. Without it --resume redoes more, and no earlier table is removed. Outputs stay right.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "base/file.hpp"
#include "batch/judge.hpp"

namespace color::detail {

using Digest = std::uint64_t;

inline Digest digest_of(std::string_view bytes, Digest seed = 0) {
  return (seed * 0x9E3779B97F4A7C15U + (seed >> 29U)) ^ std::hash<std::string_view>{}(bytes);
}

struct Record {
  // Digests of the output's name, the owning input's path, that input's bytes with the settings, and the
  // output's bytes. The last two are 0 while the name is only claimed; `owner` is 0 once it is released.
  Digest name = 0;
  Digest owner = 0;
  Digest source = 0;
  Digest content = 0;
  // The byte offset of the record's line in the journal.
  std::uint64_t offset = 0;
};

// What a later run needs to summarise or remove an output. Read from the journal only on demand.
struct Details {
  // The output's name under the folder, and its recipe's.
  std::string name{};
  std::string recipe{};
  std::optional<ErrorStats> fit_error{};
  Assessment assessment{};
  std::vector<Finding> findings{};
};

// Nothing where the file is absent or cannot be read.
std::optional<std::string> content_at(const std::filesystem::path& path);

std::string line_of(const Record& record);
std::string line_of(const Record& record, const Details& details);

class Journal {
 public:
  // Locks the file and reads it. No other run can plan until unlock().
  explicit Journal(const std::filesystem::path& out_dir);
  // For a run that writes no tables.
  Journal() = default;

  // Null where no run has claimed that name.
  [[nodiscard]] const Record* find(Digest name) const;
  // Whether the file of that name holds the very bytes that were recorded for it.
  [[nodiscard]] bool is_as_written(const std::string& name) const;
  // Empty where another run has since rewritten the journal. `limits` are those that the record was judged
  // by, if their results are wanted.
  [[nodiscard]] std::optional<Details> details_of(const Record& record,
                                                  const std::vector<Limit>& limits = {}) const;
  // The names of the tables that were written for that input under that recipe, before this run.
  [[nodiscard]] std::vector<std::string> tables_of(Digest owner, const std::string& recipe) const;

  void claim(Digest name, Digest owner);
  // Stores the claims.
  void unlock();
  // Takes the lock again for a moment.
  void append(std::string_view lines) const;

 private:
  void compact();

  std::filesystem::path path_;
  std::optional<SharedFile> file_;
  std::unordered_map<Digest, Record> records_;
  std::string claims_;
  // Sorted (owner, name) pairs of the records that have content.
  std::vector<std::pair<Digest, Digest>> written_;
};

}  // namespace color::detail
