#include "vector/where_filter.hpp"

#include <ogr_feature.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/error.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "vector/gdal/ogr_fields.hpp"

namespace roofyield {
namespace {

/// Each may be text or a number, so the readings of a condition double with each.
constexpr std::size_t most_columns_in_doubt = 12;

class WhereFilter final : public Reader {
 public:
  WhereFilter(std::unique_ptr<Reader> reader, const std::string& where, std::string name)
      : reader_(std::move(reader)), name_(std::move(name)) {
    schema_ = reader_->schema();
    const std::string condition = lower(where);
    for (const std::size_t i : schema_.written()) {
      if (condition.find(lower(schema_.fields[i].name)) != std::string::npos) named_.push_back(i);
    }
    // The reading with the fewest numbers wins, so that code = '007' compares text.
    std::vector<unsigned> choices(std::size_t{1} << std::min(named_.size(), most_columns_in_doubt));
    std::iota(choices.begin(), choices.end(), 0U);
    std::ranges::stable_sort(choices, {}, [](unsigned bits) { return std::popcount(bits); });
    const GdalErrors errors;
    if (std::ranges::none_of(choices, [&](unsigned numeric) { return compile(where, numeric); }))
      refuse_condition(where, errors.reason("GDAL cannot read it"), schema_);
  }

  Chunk next(std::size_t most_rows) override {
    const auto rows = std::make_shared<Batch>();
    std::vector<std::size_t> passed;
    while (passed.empty()) {
      const Chunk chunk = reader_->next(std::max<std::size_t>(most_rows, 64));
      if (chunk.rows == 0) return {};
      rows->reset(schema_, rows_read_, chunk.rows);
      rows_read_ += static_cast<std::int64_t>(chunk.rows);
      chunk.decode(*rows);
      for (std::size_t row = 0; row < chunk.rows; ++row) {
        if (passes(*rows, row)) passed.push_back(row);
      }
    }
    rows->keep(passed);
    return chunk_of(rows);
  }

  double progress() const override { return reader_->progress(); }

 private:
  /// `numeric` has a bit for each of the named columns that is to be a number although it is text.
  bool compile(const std::string& where, unsigned numeric) {
    auto* definition = new OGRFeatureDefn();  // The feature holds the one reference to it.
    for (const std::size_t column : named_) {
      Field field = schema_.fields[column];
      if (field.type == Type::text && (numeric & 1) != 0) field.type = Type::real;
      numeric >>= 1;
      OGRFieldDefn described(field.name.c_str(), OFTString);
      describe_to_ogr(field, described);
      definition->AddFieldDefn(&described);
    }
    query_.emplace();
    feature_.reset(OGRFeature::CreateFeature(definition));
    return query_->Compile(definition, where.c_str()) == OGRERR_NONE;
  }

  bool passes(const Batch& batch, std::size_t row) {
    feature_->SetFID(batch.row_numbers[row] + 1);
    for (int i = 0; i < std::ssize(named_); ++i) {
      const Column& column = batch.columns[named_[i]];
      if (column.type() != Type::text || feature_->GetFieldDefnRef(i)->GetType() != OFTReal) {
        set_in_ogr(column, row, *feature_, i);
      } else if (const auto number = column.to_number(row)) {
        exists(*number) ? feature_->SetField(i, *number) : feature_->SetFieldNull(i);
      } else {
        throw DataError("{}, row {}: --where compares the column {} as a number, and {} {}", name_,
                        batch.row_numbers[row] + 1, quote(schema_.fields[named_[i]].name), quote(column.bytes(row)),
                        why_no_number(column.bytes(row)));
      }
    }
    return query_->Evaluate(feature_.get()) != 0;
  }

  std::unique_ptr<Reader> reader_;
  std::string name_;
  std::vector<std::size_t> named_;  ///< The columns whose names the condition holds.
  OGRFeatureUniquePtr feature_;
  std::optional<OGRFeatureQuery> query_;
  std::int64_t rows_read_ = 0;
};

}  // namespace

std::unique_ptr<Reader> filtered(std::unique_ptr<Reader> reader, const std::string& where, const std::string& name) {
  return where.empty() ? std::move(reader) : std::make_unique<WhereFilter>(std::move(reader), where, name);
}

void refuse_condition(const std::string& where, const std::string& reason, const Schema& schema,
                      std::string_view advice) {
  std::vector<std::string> names;
  for (const std::size_t i : schema.written()) names.push_back(schema.fields[i].name);
  throw UsageError("--where {}: {}. The columns are: {}{}", quote(where), reason, join(names), advice);
}

}  // namespace roofyield
