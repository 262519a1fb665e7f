// Stands in for clf_chain.cpp and its nodes.
#include "formats/format.hpp"

namespace color::detail {

Ramp read_clf(const Document&, const ReadOptions&, FindingSink) {
  refuse_without("pugixml", "pugixml", "reading CLF");
}

}  // namespace color::detail
