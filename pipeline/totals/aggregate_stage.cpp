#include "pipeline/totals/aggregate_stage.hpp"

#include "core/text.hpp"
#include "pipeline/engine/planner.hpp"

namespace roofyield {

AggregateStage::AggregateStage(Plan& plan, const AggregateSpec& spec) : rollup_(plan, spec.sums) {
  if (spec.zones.empty() == spec.by.empty())
    throw UsageError("aggregate needs either --zones PATH or --by COLUMN, and not both");
  Schema schema{.layer_name = "totals", .has_geometry = false};
  if (!spec.zones.empty()) {
    const Table& table = zones_.emplace(plan, spec.zones, spec.zones_layer).table();
    schema = table.schema;
    keys_ = table.rows;
    sums_.assign(zones_->size() + 1, rollup_.empty());
  } else {
    for (const std::string& name : spec.by) {
      by_.push_back(plan.schema.require(name, "--by"));
      schema.fields.push_back({plan.schema.fields[by_.back()].name, plan.schema.fields[by_.back()].type});
      if (schema.fields.back().name == status_column)
        throw UsageError("--by {}: the totals already count each status", status_column);
    }
    keys_.reset(schema, 0, 0);
  }
  first_total_ = schema.fields.size();
  for (const Field& field : rollup_.fields()) schema.add_result(field);
  branch_ = plan_branch(plan, plan.settings, schema, spec.then);
}

Stage::Step AggregateStage::step(Work& work) {
  return [this, finder = zones_ ? std::make_shared<Zones::Finder>(*zones_, work) : nullptr](Work& own) {
    std::vector<double> terms;
    terms.reserve(own.batch.size() * rollup_.width());
    for (std::size_t row = 0; row < own.batch.size(); ++row) rollup_.read(own.batch, row, terms);
    if (!finder) return add_by_columns(own, std::move(terms));
    own.commits.emplace_back([this, terms = std::move(terms), places = finder->place(own)] {
      for (std::size_t row = 0; row < places.size(); ++row)
        Rollup::add(std::span(terms).subspan(row * rollup_.width(), rollup_.width()), sums_[places[row]]);
    });
  };
}

void AggregateStage::add_by_columns(Work& work, std::vector<double> terms) {
  Batch keys{.status = std::vector(work.batch.size(), Status::ok), .row_numbers = work.batch.row_numbers};
  for (const std::size_t column : by_) keys.columns.push_back(work.batch.columns[column]);
  for (std::size_t row = 0; row < keys.size(); ++row) keys.geometry.push_null();
  work.commits.emplace_back([this, terms = std::move(terms), keys = std::move(keys)] {
    std::string key;
    for (std::size_t row = 0; row < keys.size(); ++row) {
      key.clear();
      for (const Column& column : keys.columns) {
        column.append_text(key, row);
        key += {'\0', column.is_null(row) ? 'n' : 'v'};
      }
      const auto [group, is_new] = groups_.try_emplace(key, sums_.size());
      if (is_new) {
        keys_.push_from(keys, row);
        sums_.push_back(rollup_.empty());
      }
      Rollup::add(std::span(terms).subspan(row * rollup_.width(), rollup_.width()), sums_[group->second]);
    }
  });
}

void AggregateStage::add_outside_row(Batch& rows) const {
  double roofs = 0;
  for (const Rollup::Sums& sums : sums_) roofs += value_or(sums[0], 0);
  zones_->report_outside(sums_.back()[0], roofs);
  const Schema& schema = zones_->table().schema;
  const auto name = likely_name_column(schema);
  for (std::size_t i = 0; i + 1 < schema.fields.size(); ++i) {
    Column& column = rows.columns[i];
    if (schema.fields[i].role == Role::primary_key) {
      std::int64_t highest = 0;
      for (std::size_t row = 0; row < rows.size(); ++row) highest = std::max(highest, column.integer(row));
      column.push_integer(highest + 1);
    } else {
      i == name&& column.type() == Type::text ? column.push_bytes("(outside every zone)") : column.push_null();
    }
  }
  rows.geometry.push_null();
  rows.row_numbers.push_back(static_cast<std::int64_t>(rows.size()));
  rows.status.push_back(Status::no_geometry);
}

void AggregateStage::finish() {
  rollup_.report();
  Batch rows = std::move(keys_);
  if (zones_ && sums_.back()[0] > 0) add_outside_row(rows);
  rows.columns.resize(first_total_);
  for (const Field& field : rollup_.fields()) rows.columns.emplace_back(field.type);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    auto column = rows.columns.begin() + static_cast<std::ptrdiff_t>(first_total_);
    for (const double value : rollup_.values(sums_[row])) {
      is_real(column->type()) ? column->push_real(value) : column->push_integer(std::llround(value));
      ++column;
    }
  }
  stream({rows}, *branch_);
}

}  // namespace roofyield
