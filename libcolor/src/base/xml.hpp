// XML input within the limits.
#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string_view>
#include <vector>

namespace color::detail {

class Xml {
 public:
  // From decoded text. Entities and external files are never followed.
  explicit Xml(std::string_view text);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  [[nodiscard]] std::size_t line_of(pugi::xml_node node) const { return line_at(node.offset_debug()); }

 private:
  [[nodiscard]] std::size_t line_at(std::ptrdiff_t offset) const;

  pugi::xml_document document_;
  std::vector<std::uint32_t> line_ends_;
};

// These functions ignore namespace prefixes.
std::string_view local_name(pugi::xml_node node);
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);
std::vector<pugi::xml_node> descendants_named(pugi::xml_node parent, std::string_view name);

}  // namespace color::detail
