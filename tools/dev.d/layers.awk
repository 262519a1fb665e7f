# Holds the sources to the table of folders in docs/architecture.md, which is the first file given. The others
# are the sources of libcolor/ and tools/, by their paths from the project's root.

function complain(where, what) { print where ": " what; failed = 1 }

# The words in backticks.
function quoted(text, into,   parts, count, i) {
  split("", into)
  count = split(text, parts, "`")
  for (i = 2; i < count; i += 2) into[parts[i]]
}

# The name before a line's first parenthesis, without its namespace.
function called(line) { sub(/\(.*/, "", line); sub(/.*[ :*&]/, "", line); return line }

NR == FNR {
  if (/^## /) in_table = $0 == "## Folders"
  if (in_table && /^\| `/) {
    split($0, cells, "|")
    split(cells[2], words, "`")
    rank[words[2]] = ++folders
    quoted(cells[3], names)
    for (name in names) {
      if (name in home) complain(FILENAME, name " is in two folders")
      home[name] = words[2]
    }
  }
  if (/^\| Gathering/) quoted($0, gathering)
  page = FILENAME
  next
}

FNR == 1 {
  split(FILENAME, path, "/")
  header = path[2] == "include" ? path[4] : ""
  folder = path[2] == "src" ? path[3] : header in home ? home[header] : ""
  seen[header]; seen[folder]
  if (path[2] == "src" && !(folder in rank)) complain(FILENAME, "its folder is not in " page)
  if (header != "" && folder == "" && !(header in gathering)) complain(FILENAME, "is not in " page)
}

header in gathering {
  if (!/^(\/\/|#pragma once|#include "color\/|$)/) complain(FILENAME ":" FNR, "may only include other headers")
  next
}

/^ *# *include *["<][a-z_]+\// {
  split($0, words, /["<>\/]/)
  public = words[2] == "color"
  used = !public ? words[2] : words[3] in home ? home[words[3]] : ""
  if (public && words[3] in gathering)
    complain(FILENAME ":" FNR, words[3] " spans folders; include the headers that it gathers")
  else if (!(used in rank))
    next
  else if (!public && path[2] != "src")
    complain(FILENAME ":" FNR, "uses a private header of " used)
  else if (folder in rank && rank[used] > rank[folder])
    complain(FILENAME ":" FNR, folder " uses " used ", which is below it in " page)
}

header != "" && /^COLOR_API .*\(/ { declared[folder, called($0)]++; declarer[folder, called($0)] = FILENAME }
path[2] == "src" && /^[A-Za-z].*\(/ { defined[folder, called($0)]++ }

END {
  for (key in declared) {
    split(key, words, SUBSEP)
    if (defined[key] < declared[key]) complain(declarer[key], words[2] " is not defined in " words[1])
  }
  for (name in home) if (!(name in seen)) complain(page, name " does not exist")
  for (name in rank) if (!(name in seen)) complain(page, name " does not exist")
  exit failed
}
