#include "fit/equations.hpp"

#include <algorithm>

namespace color::detail {
namespace {

// A ridge term, which keeps unconstrained parameters at their initial values.
constexpr double kRidge = 1;
// The points accumulated at once, so that their rows stay in the L2 cache.
constexpr std::size_t kBatchSize = 64;

// The distinct ids of the unknowns, ascending.
std::vector<int> unknown_ids(const Problem& problem) {
  std::vector<int> ids = problem.unknown_of;
  std::erase(ids, Problem::kFixed);
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

std::vector<std::size_t> numbered_unknowns(const Problem& problem) {
  const std::vector<int> ids = unknown_ids(problem);
  std::vector<std::size_t> numbers;
  for (const int id : problem.unknown_of) {
    const auto at = id == Problem::kFixed ? ids.end() : std::ranges::lower_bound(ids, id);
    numbers.push_back(static_cast<std::size_t>(at - ids.begin()));
  }
  return numbers;
}

// The derivative of XYZ by each part, one a row.
Eigen::Matrix<double, 6, 3> slopes_by_part(const Point& point) {
  Eigen::Matrix<double, 6, 3> slopes;
  slopes.topRows<3>() = point.slopes;
  slopes.bottomRows<3>().setIdentity();
  return slopes;
}

}  // namespace

Equations::Equations(const Problem& problem, std::size_t count)
    : points(count),
      problem_(problem),
      unknowns_(unknown_ids(problem).size()),
      unknown_of_(numbered_unknowns(problem)),
      parts_(find_parts()),
      system_(unknowns_),
      derivatives_(std::min(count, kBatchSize), parts_.back().offset + system_.size()) {
  for (const Prior& prior : problem.priors) {
    std::vector<Factors>& all = priors_.emplace_back();
    for (const Prior::Combination& combination : prior.combinations) all.push_back(factors_of(combination));
  }
}

std::array<Equations::Part, Equations::kParts> Equations::find_parts() const {
  const Response& response = problem_.response;
  std::array<Part, kParts> parts;
  std::size_t offset = 0;
  std::size_t used = 0;
  for (std::size_t p = 0; p < kParts; ++p) {
    Part& part = parts[p] = {unknowns_};
    const std::size_t start = p < 3 ? response.tone_at(p) : response.black_at(p - 3);
    for (std::size_t j = 0; j < (p < 3 ? response.tone.size() : response.features()); ++j) {
      const std::size_t unknown = unknown_of_[start + j];
      if (unknown == unknowns_) continue;
      part.first = std::min(part.first, unknown);
      part.end = std::max(part.end, unknown + 1);
      if (p >= 3) part.terms.emplace_back(j, unknown);
    }
    part.first = std::min(part.first, part.end);
    // Offsets never fall, so the last part's gives the total width.
    part.offset = offset = std::max(offset, used - std::min(used, tile_of(part.first)));
    used = std::max(used, offset + tile_of(part.end + kTileWidth - 1));
  }
  return parts;
}

Equations::Factors Equations::factors_of(const Prior::Combination& combination) const {
  Factors factors;
  factors.reserve(combination.entries.size());
  for (const auto& [parameter, factor] : combination.entries) {
    const std::size_t unknown = unknown_of_[parameter];
    if (unknown == unknowns_ || factor == 0) continue;
    const auto at = std::ranges::lower_bound(factors, unknown, {}, &Factors::value_type::first);
    if (at != factors.end() && at->first == unknown) {
      at->second += factor;
    } else {
      factors.emplace(at, unknown, factor);
    }
  }
  return factors;
}

// Calls `visit` with an unknown, and the part's derivative by one of the parameters that it moves.
void Equations::for_each_derivative(const Point& point, std::size_t part, const auto& visit) const {
  for (const auto& [feature, unknown] : parts_[part].terms) visit(unknown, point.features[feature]);
  if (part >= 3) return;
  const ToneValue& tone = point.tones[part];
  const std::size_t* unknowns = &unknown_of_[problem_.response.tone_at(part)];
  for (std::size_t k = 0; k < tone.count; ++k) {
    if (unknowns[tone.index[k]] != unknowns_) visit(unknowns[tone.index[k]], tone.gradient[k]);
  }
}

void Equations::add_points(std::span<const Point> batch, std::span<double> gradient) {
  std::array<Eigen::Matrix<double, 6, 6>, kBatchSize> hessians;  // by the parts
  std::fill(derivatives_[0], derivatives_[batch.size()], 0);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Eigen::Matrix<double, 6, 3> slopes = slopes_by_part(batch[i]);
    hessians[i] = (slopes * batch[i].hessian) * slopes.transpose();
    const Eigen::Matrix<double, 6, 1> part_gradients = slopes * batch[i].gradient;
    for (std::size_t part = 0; part < kParts; ++part) {
      double* derivatives = derivatives_[i] + parts_[part].offset;
      const double part_gradient = part_gradients.data()[part];
      for_each_derivative(batch[i], part, [=](std::size_t unknown, double derivative) {
        derivatives[unknown] += derivative;
        gradient[unknown] += part_gradient * derivative;
      });
    }
  }
  for (std::size_t part = 0; part < kParts; ++part) {
    for (std::size_t row = parts_[part].first / kTileHeight * kTileHeight; row < parts_[part].end;
         row += kTileHeight)
      add_rows(row, part, std::span(hessians).first(batch.size()));
  }
}

// What one part adds to a tile's height of rows.
void Equations::add_rows(std::size_t row, std::size_t part,
                         std::span<const Eigen::Matrix<double, 6, 6>> hessians) {
  using Derivatives = Eigen::Map<Eigen::Matrix<double, kTileHeight, 1>>;
  const Strided own = derivatives_.from(0, parts_[part].offset + row);
  // A spline's coefficient matters to few of the points.
  std::array<std::size_t, kBatchSize> list;
  std::size_t count = 0;
  for (std::size_t i = 0; i < hessians.size(); ++i) {
    list[count] = i;
    count += Derivatives(own.first + i * own.stride).squaredNorm() != 0 ? 1U : 0U;
  }
  const std::span nonzero(list.data(), count);
  const auto add_tile = double_kernels().add_tile;
  std::array<double, kBatchSize * kTileHeight> weighted;
  for (std::size_t other = 0; other < kParts; ++other) {
    const Part& columns = parts_[other];
    if (columns.end <= row) continue;  // it lies below the diagonal
    for (const std::size_t i : nonzero) {
      Derivatives{&weighted[i * kTileHeight]} =
          hessians[i].data()[kParts * part + other] * Derivatives(own.first + i * own.stride);
    }
    for (std::size_t j = tile_of(std::max(row, columns.first)); j < columns.end; j += kTileWidth) {
      add_tile(1, {weighted.data(), kTileHeight}, derivatives_.from(0, columns.offset + j), nonzero,
               system_.matrix.from(row, j));
    }
  }
}

void Equations::add_priors(std::span<double> gradient) {
  for (std::size_t p = 0; p < priors_.size(); ++p) {
    const Prior& prior = problem_.priors[p];
    for (std::size_t c = 0; c < prior.combinations.size(); ++c) {
      const double strength = prior.strength(prior.combinations[c]);
      const double value = prior.combinations[c].value(problem_.response.parameters);
      for (std::span<const Factors::value_type> rest = priors_[p][c]; !rest.empty(); rest = rest.subspan(1)) {
        const double weight = strength * rest[0].second;
        double* row = system_.matrix[rest[0].first];
        gradient[rest[0].first] += weight * value;
        for (const auto& [unknown, factor] : rest) row[unknown] += weight * factor;
      }
    }
  }
}

std::vector<double> Equations::step() {
  PaddedMatrix& hessian = system_.matrix;
  std::fill(hessian[0], hessian[system_.size()], 0);
  std::vector<double> gradient(system_.size());
  for (std::size_t i = 0; i < points.size(); i += kBatchSize)
    add_points(std::span(points).subspan(i, std::min(kBatchSize, points.size() - i)), gradient);
  add_priors(gradient);
  for (std::size_t j = 0; j < system_.size(); ++j) hessian[j][j] = hessian[j][j] * (1 + 1e-12) + kRidge;
  if (!system_.factorise()) return {};
  system_.solve(gradient);
  std::vector<double> change;
  change.reserve(unknown_of_.size());
  for (const std::size_t unknown : unknown_of_) change.push_back(-gradient[unknown]);
  return change;
}

double Equations::variance_of(std::size_t prior, std::size_t combination) {
  double variance = 0;
  for (std::span<const Factors::value_type> rest = priors_[prior][combination]; !rest.empty();
       rest = rest.subspan(1)) {
    const auto [row, own] = rest[0];
    double sum = own * system_.inverse(row, row) / 2;
    for (const auto& [column, factor] : rest.subspan(1)) sum += factor * system_.inverse(row, column);
    variance += 2 * own * sum;
  }
  return variance;
}

Equations::Covariances Equations::covariances() {
  const PaddedMatrix& all = system_.inverse();
  const std::span<const std::size_t> tones(unknown_of_.data(), problem_.response.black_at(0));
  Covariances found;
  found.tones.reserve(tones.size() * tones.size());
  for (const std::size_t j : tones) {
    for (const std::size_t k : tones) found.tones.push_back(j == unknowns_ ? 0 : all[j][k]);
  }
  std::vector<double> scratch(unknowns_);
  found.xyz.reserve(points.size());
  for (const Point& point : points) found.xyz.push_back(xyz_covariance(point, all, scratch.data()));
  return found;
}

// `scratch` holds a part's covariance with each unknown.
Matrix3d Equations::xyz_covariance(const Point& point, const PaddedMatrix& covariance,
                                   double* scratch) const {
  Eigen::Matrix<double, 6, 6> by_part;
  for (std::size_t part = 0; part < kParts; ++part) {
    // A tone has few derivatives, so only the axes' unknowns are treated as dense.
    std::size_t first = unknowns_;
    for (std::size_t axis = std::max<std::size_t>(part, 3); axis < kParts; ++axis)
      first = std::min(first, parts_[axis].first);
    std::fill(scratch + first, scratch + unknowns_, 0);
    for_each_derivative(point, part, [&, end = unknowns_](std::size_t unknown, double derivative) {
      const double* __restrict row = covariance[unknown];
      for (std::size_t j = first; j < end; ++j) scratch[j] += derivative * row[j];
    });
    for (std::size_t other = part; other < kParts; ++other) {
      double sum = 0;
      for_each_derivative(point, other, [&](std::size_t j, double factor) {
        if (other >= 3) {
          sum += factor * scratch[j];
          return;
        }
        for_each_derivative(point, part,
                            [&](std::size_t k, double own) { sum += factor * own * covariance[j][k]; });
      });
      by_part.data()[kParts * part + other] = by_part.data()[kParts * other + part] = sum;
    }
  }
  const Eigen::Matrix<double, 6, 3> slopes = slopes_by_part(point);
  return slopes.transpose() * (by_part * slopes);
}

}  // namespace color::detail
