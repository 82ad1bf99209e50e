#include "analysis/variability/nonlinear/neighbours.h"

#include "analysis/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace somnopulse::variability {
namespace {

std::vector<Reach> reachesIn(const std::vector<double>& sorted, double tolerance) {
    const auto count = static_cast<Rank>(sorted.size());
    std::vector<Reach> reaches(count);
    // A merge of the values with themselves plus the tolerance, without a branch for the processor to guess at.
    Rank low = 0;
    for (Rank high = 0; high < count;) {
        const bool apart = sorted[high] - sorted[low] >= tolerance;
        reaches[low].high = high;
        reaches[high].low = low;
        low += apart ? 1 : 0;
        high += apart ? 0 : 1;
    }
    for (; low < count; ++low)
        reaches[low].high = count;
    return reaches;
}

/// Counts over a grid of cells that change one at a time (Fenwick 1994).
class CellCounts {
public:
    CellCounts(Rank rows, Rank columns)
        : rows_(rows), stride_(columns + 1), tree_(static_cast<std::size_t>(rows + 1) * stride_) {}

    void add(Rank row, Rank column, Rank change) {
        for (Rank i = row + 1; i <= rows_; i += i & -i) {
            for (Rank j = column + 1; j < stride_; j += j & -j)
                tree_[i * stride_ + j] += change;
        }
    }

    Rank within(Reach rows, Reach columns) const {
        // The two descents meet at their common ancestor, and what lies below it would cancel.
        Rank sum = 0;
        for (; rows.high > rows.low; rows.high &= rows.high - 1)
            sum += inRow(rows.high, columns);
        for (; rows.low > rows.high; rows.low &= rows.low - 1)
            sum -= inRow(rows.low, columns);
        return sum;
    }

private:
    Rank inRow(Rank row, Reach columns) const {
        Rank sum = 0;
        for (; columns.high > columns.low; columns.high &= columns.high - 1)
            sum += tree_[row * stride_ + columns.high];
        for (; columns.low > columns.high; columns.low &= columns.low - 1)
            sum -= tree_[row * stride_ + columns.low];
        return sum;
    }

    Rank rows_;
    Rank stride_;
    std::vector<Rank> tree_;
};

/// Calls `change(point, +1 or -1)` so that just the points within reach on the first axis are in, then `count(point)`.
template <typename Change, typename Count>
std::vector<Rank> sweep(const std::vector<Reach>& reaches, Change change, Count count) {
    std::vector<Rank> counts(reaches.size());
    Reach active;
    for (std::size_t i = 0; i < reaches.size(); ++i) {
        for (; active.high < reaches[i].high; ++active.high)
            change(active.high, 1);
        for (; active.low < reaches[i].low; ++active.low)
            change(active.low, -1);
        counts[i] = count(i);
    }
    return counts;
}

std::vector<Rank> countsInPlane(const std::vector<Reach>& reaches, const RankedAxis& y) {
    CellCounts cells(1, static_cast<Rank>(reaches.size()));
    return sweep(
        reaches, [&](Rank point, Rank change) { cells.add(0, y.rankOf[point], change); },
        [&](std::size_t point) {
            return cells.within({0, 1}, y.reachAt[y.rankOf[point]]);
        });
}

/// Whole blocks of ranks are counted in a tree, and the ragged edges of the box point by point.
std::vector<Rank> countsInSpace(const std::vector<Reach>& reaches, const RankedAxis& y, const RankedAxis& z) {
    const auto count = static_cast<Rank>(reaches.size());
    const Rank block = std::max(128, count / 1024 + 1);
    std::vector<Rank> zByY(count);
    std::vector<Rank> yByZ(count);
    for (Rank point = 0; point < count; ++point) {
        zByY[y.rankOf[point]] = z.rankOf[point];
        yByZ[z.rankOf[point]] = y.rankOf[point];
    }
    CellCounts cells(count / block + 1, count / block + 1);
    const auto blocksIn = [&](Reach ranks) { return Reach{(ranks.low + block - 1) / block, ranks.high / block}; };
    const auto countAt = [&](std::size_t point) {
        const Reach xs = reaches[point];
        const auto scan = [&](const RankedAxis& axis, const std::vector<Rank>& other, Reach ranks, Reach others) {
            Rank found = 0;
            for (Rank i = ranks.low; i < ranks.high; ++i)
                found += static_cast<Rank>(xs.holds(axis.pointAt[i])) & static_cast<Rank>(others.holds(other[i]));
            return found;
        };
        const Reach ys = y.reachAt[y.rankOf[point]];
        const Reach zs = z.reachAt[z.rankOf[point]];
        const Reach rows = blocksIn(ys);
        const Reach columns = blocksIn(zs);
        if (rows.low >= rows.high)
            return scan(y, zByY, ys, zs);
        if (columns.low >= columns.high)
            return scan(z, yByZ, zs, ys);
        const Reach inner{rows.low * block, rows.high * block};
        return cells.within(rows, columns) + scan(y, zByY, {ys.low, inner.low}, zs) +
               scan(y, zByY, {inner.high, ys.high}, zs) + scan(z, yByZ, {zs.low, columns.low * block}, inner) +
               scan(z, yByZ, {columns.high * block, zs.high}, inner);
    };
    return sweep(
        reaches, [&](Rank point, Rank change) { cells.add(y.rankOf[point] / block, z.rankOf[point] / block, change); },
        [&](std::size_t point) { return dsp::withWideVectors([&] { return countAt(point); }); });
}

std::vector<Rank> countsByScan(const std::vector<Reach>& reaches, std::span<const std::vector<double>> columns,
                               double tolerance) {
    // Each pair is met once, from its lower point, and counts for both. Sums of doubles keep the loops in vectors.
    std::vector<double> totals(reaches.size(), 1);
    std::vector<double> distances(reaches.size());
    for (std::size_t i = 0; i < reaches.size(); ++i) {
        const auto end = static_cast<std::size_t>(reaches[i].high);
        const double* second = columns[1].data();
        for (std::size_t j = i + 1; j < end; ++j)
            distances[j] = std::abs(second[j] - second[i]);
        for (const std::vector<double>& column : columns.subspan(2)) {
            const double own = column[i];
            for (std::size_t j = i + 1; j < end; ++j)
                distances[j] = std::max(distances[j], std::abs(column[j] - own));
        }
        double found = 0;
        for (std::size_t j = i + 1; j < end; ++j) {
            const double close = distances[j] < tolerance ? 1 : 0;
            totals[j] += close;
            found += close;
        }
        totals[i] += found;
    }
    return {totals.begin(), totals.end()};
}

}

RankedAxis::RankedAxis(const std::vector<double>& values, double tolerance)
    : pointAt(values.size()), rankOf(values.size()) {
    std::vector<std::pair<double, Rank>> order(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
        order[i] = {values[i], static_cast<Rank>(i)};
    std::ranges::sort(order, {}, &std::pair<double, Rank>::first);
    std::vector<double> sorted(values.size());
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
        sorted[rank] = order[rank].first;
        pointAt[rank] = order[rank].second;
        rankOf[order[rank].second] = static_cast<Rank>(rank);
    }
    reachAt = reachesIn(sorted, tolerance);
}

std::vector<std::int32_t> neighbourCounts(std::span<const std::vector<double>> columns, double tolerance) {
    const std::vector<Reach> reaches = reachesIn(columns[0], tolerance);
    if (columns.size() == 1) {
        std::vector<Rank> counts(reaches.size());
        std::ranges::transform(reaches, counts.begin(), [](Reach reach) { return reach.high - reach.low; });
        return counts;
    }
    if (columns.size() > 3)
        return countsByScan(reaches, columns, tolerance);
    const RankedAxis y(columns[1], tolerance);
    return columns.size() == 2 ? countsInPlane(reaches, y)
                               : countsInSpace(reaches, y, RankedAxis(columns[2], tolerance));
}

}
