// A ramp's channels mostly start with the same adjustments, and go on to tables that differ only in their
// values. So the stages that they share run once, and so does the search in the tables that come next.
#include "curve/chain.hpp"

#include <algorithm>

#include "curve/kernels.hpp"

namespace color::detail {
namespace {

// An even table ends the count, so that a last one is drawn in floats, as it is for a chain by itself.
std::size_t count_shared(std::span<const Chain> chains) {
  const Stages first = chains.front().stages;
  const auto is_shared = [&](std::size_t k) {
    return !std::holds_alternative<EvenTable>(*first[k]) &&
           std::ranges::all_of(chains, [&](const Chain& chain) {
             return k < chain.stages.size() && chain.stages[k] == first[k];
           });
  };
  std::size_t count = 0;
  while (count < first.size() && is_shared(count)) ++count;
  return count;
}

// Whether what is found in stage k of one chain serves for the other.
bool same_search(Stages a, Stages b, std::size_t k) {
  if (k >= a.size() || k >= b.size() || a[k]->index() != b[k]->index()) return false;
  if (const auto* table = std::get_if<EvenTable>(a[k].get()))
    return table->size == std::get<EvenTable>(*b[k]).size && (k + 1 == a.size()) == (k + 1 == b.size());
  const auto* points = std::get_if<PointTable>(a[k].get());
  return points != nullptr && double_kernels().equal(points->x, std::get<PointTable>(*b[k]).x);
}

// Passes a block of values through one stage, and remembers where they fell in it.
class ChainStep {
 public:
  // With `found`, the last call had the same inputs and a table with the same positions.
  void run(const Stage& stage, std::span<const double> in, const double* logarithms, double* out,
           bool found) {
    if (const auto* formula = std::get_if<Formula>(&stage)) {
      doubles_.formula(*formula, in, logarithms, out);
    } else if (const auto* table = std::get_if<EvenTable>(&stage)) {
      if (!found) doubles_.find_even(*table, in, segments_);
      doubles_.draw_even(*table, segments_, {out, in.size()});
    } else {
      const auto& points = std::get<PointTable>(stage);
      if (!found) doubles_.find_points(points, in, segments_);
      doubles_.draw_points(points, segments_, {out, in.size()});
    }
  }

  // Nothing magnifies the rounding in a chain's last table.
  void finish(const EvenTable& table, std::span<const double> in, std::span<float> out, bool found) {
    const Places places{windows_.data(), segments_.index.data(), fractions_.data()};
    if (!found) find_places(floats_, table.size, in, places);
    floats_.table(places, table.values.data(), out);
  }

 private:
  const FloatKernels& floats_ = float_kernels();
  const DoubleKernels& doubles_ = double_kernels();
  Segments segments_;
  alignas(64) std::array<float, kChainBlock> fractions_;
  std::array<std::int32_t, kChainBlock> windows_;
};

// The grid keeps the logarithms that a power law needs as a chain's first stage.
const double* known_logarithms(Stages stages, std::size_t k, const GridData& grid, std::size_t start) {
  const auto* formula = k == 0 ? std::get_if<Formula>(stages[0].get()) : nullptr;
  return formula != nullptr && formula->is_pure_power() && formula->gamma != 1 ? grid.logarithms() + start
                                                                               : nullptr;
}

void write_floats(std::span<const double> values, std::span<float> out) {
  const std::size_t whole = out.size() / kMaxLanes * kMaxLanes;
  double_kernels().narrow(values.first(whole), out.data());
  for (std::size_t i = whole; i < out.size(); ++i) out[i] = static_cast<float>(values[i]);
}

}  // namespace

void resample_chains(std::span<const Chain> chains, const GridData& grid) {
  const std::span<const double> positions = grid.inside();
  const Stages lead = chains.front().stages;
  const std::size_t shared = count_shared(chains);
  bool search_once = true;
  for (const Chain& chain : chains.subspan(1))
    search_once = search_once && same_search(lead, chain.stages, shared);

  ChainStep first_own;
  ChainStep other;
  alignas(64) std::array<double, kChainBlock> common;
  alignas(64) std::array<double, kChainBlock> own;
  for (std::size_t start = 0; start < positions.size(); start += kChainBlock) {
    const std::size_t count = std::min(kChainBlock, positions.size() - start);
    std::span<const double> inputs(&positions[start], whole_vectors(count));
    for (std::size_t k = 0; k < shared; ++k) {
      other.run(*lead[k], inputs, known_logarithms(lead, k, grid, start), common.data(), false);
      inputs = {common.data(), inputs.size()};
    }
    for (const Chain& chain : chains) {
      const Stages stages = chain.stages;
      const std::span out(chain.out + start, count);
      const auto* last_table = stages.empty() ? nullptr : std::get_if<EvenTable>(stages.back().get());
      std::span<const double> values = inputs;
      for (std::size_t k = shared; k < stages.size(); ++k) {
        ChainStep& step = k == shared ? first_own : other;
        const bool found = k == shared && search_once && &chain != chains.data();
        if (k + 1 == stages.size() && last_table != nullptr) {
          step.finish(*last_table, values, out, found);
        } else {
          step.run(*stages[k], values, known_logarithms(stages, k, grid, start), own.data(), found);
          values = {own.data(), values.size()};
        }
      }
      if (last_table == nullptr) write_floats(values, out);
    }
  }
}

}  // namespace color::detail
