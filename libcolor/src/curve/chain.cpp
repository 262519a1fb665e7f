// A ramp's channels mostly start with the same adjustments, and go on to tables that differ only in their
// values. So the shared stages run once, as does the segment search in the tables that follow.

#include <algorithm>

#include "curve/kernels.hpp"

namespace color::detail {
namespace {

const EvenTable* last_table_of(Stages stages) {
  return stages.empty() ? nullptr : std::get_if<EvenTable>(stages.back().get());
}

// All stages but a final even table, which is interpolated in floats since nothing magnifies its rounding.
Stages in_doubles(Stages stages) {
  return stages.first(stages.size() - (last_table_of(stages) != nullptr ? 1 : 0));
}

std::size_t count_shared(std::span<const Chain> chains) {
  const Stages first = chains.front().stages;
  const auto is_shared = [&](std::size_t k) {
    return std::ranges::all_of(chains, [&](const Chain& chain) {
      return k < in_doubles(chain.stages).size() && chain.stages[k] == first[k];
    });
  };
  std::size_t count = 0;
  while (count < first.size() && is_shared(count)) ++count;
  return count;
}

// Whether stage k of both chains is a table with the same positions, so that one segment search serves both.
bool same_search(Stages a, Stages b, std::size_t k) {
  if (k >= a.size() || k >= b.size() || a[k]->index() != b[k]->index()) return false;
  if (const auto* table = std::get_if<EvenTable>(a[k].get()))
    return table->size == std::get<EvenTable>(*b[k]).size && (k + 1 == a.size()) == (k + 1 == b.size());
  const auto* points = std::get_if<PointTable>(a[k].get());
  return points != nullptr && double_kernels().equal(points->x, std::get<PointTable>(*b[k]).x);
}

// Passes a block of values through one stage, and caches the table segments that they fell in.
class ChainStep {
 public:
  // `found` reuses the segments of the last call, which had the same inputs and table positions.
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

 private:
  const DoubleKernels& doubles_ = double_kernels();
  Segments segments_;
};

// Interpolates the final even tables of up to three chains. The tables have one size and the same inputs.
void draw_last_tables(std::span<const Chain> chains, std::span<const double> in, std::size_t start,
                      std::size_t count) {
  std::array<TableDrawing, 3> drawings{};
  for (std::size_t c = 0; c < chains.size(); ++c)
    drawings.at(c) = {last_table_of(chains[c].stages)->values.data(), chains[c].out + start};
  alignas(64) std::array<std::uint64_t, kChainBlock> fixed;
  double_kernels().fixed_places(last_table_of(chains[0].stages)->size, in, fixed.data());
  float_kernels().tables(fixed.data(), count, std::span(drawings).first(chains.size()));
}

// The grid's cached logarithms, where stage k is a pure power law and comes first. Otherwise null.
const double* known_logarithms(Stages stages, std::size_t k, const GridData& grid, std::size_t start) {
  const auto* formula = k == 0 ? std::get_if<Formula>(stages[0].get()) : nullptr;
  return formula != nullptr && formula->is_pure_power() && formula->gamma != 1 ? grid.logarithms() + start
                                                                               : nullptr;
}

void write_floats(std::span<const double> values, std::span<float> out) {
  const std::size_t vectorised = out.size() / kMaxLanes * kMaxLanes;
  double_kernels().narrow(values.first(vectorised), out.data());
  for (std::size_t i = vectorised; i < out.size(); ++i) out[i] = static_cast<float>(values[i]);
}

}  // namespace

void resample_chains(std::span<const Chain> chains, const GridData& grid) {
  const std::span<const double> positions = grid.inside();
  const Stages lead = chains.front().stages;
  const std::size_t shared = count_shared(chains);
  bool search_once = true;
  for (const Chain& chain : chains.subspan(1))
    search_once = search_once && same_search(lead, chain.stages, shared);
  const bool end_together = search_once && shared + 1 == lead.size() && last_table_of(lead) != nullptr;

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
    if (end_together) {
      draw_last_tables(chains, inputs, start, count);
      continue;
    }
    for (const Chain& chain : chains) {
      const Stages stages = in_doubles(chain.stages);
      std::span<const double> values = inputs;
      for (std::size_t k = shared; k < stages.size(); ++k) {
        const bool found = k == shared && search_once && &chain != chains.data();
        (k == shared ? first_own : other)
            .run(*stages[k], values, known_logarithms(stages, k, grid, start), own.data(), found);
        values = {own.data(), values.size()};
      }
      if (stages.size() < chain.stages.size()) {
        draw_last_tables({&chain, 1}, values, start, count);
      } else {
        write_floats(values, {chain.out + start, count});
      }
    }
  }
}

}  // namespace color::detail
