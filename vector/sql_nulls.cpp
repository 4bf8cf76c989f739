#include "vector/sql_nulls.hpp"

#include <ogr_feature.h>
#include <ogr_swq.h>

#include <span>

#include "core/text.hpp"
#include "geo/gdal_support.hpp"

namespace roofyield {
namespace {

std::span<swq_expr_node*> operands_of(const swq_expr_node& node) {
  return {node.papoSubExpr, static_cast<std::size_t>(node.nSubExprCount)};
}

bool is_operation(const swq_expr_node& node, swq_op operation) {
  return node.eNodeType == SNT_OPERATION && node.nOperation == operation;
}

/// OGR would leave a column bare whose name holds a dot or an accent.
std::string column_text(const swq_expr_node& column) { return swq_expr_node::Quote(column.string_value, '"'); }

/// NaN counts as a null, as it does in every output. It alone is not equal to itself.
std::string has_value(const swq_expr_node& column) {
  return fmt::format(fmt::runtime(column.field_type == SWQ_FLOAT ? "({0} = {0})" : "({0} IS NOT NULL)"),
                     column_text(column));
}

std::string sql_of(swq_expr_node& node) {
  if (node.eNodeType == SNT_COLUMN) return column_text(node);
  if (node.eNodeType == SNT_CONSTANT) {
    // OGR would keep only 15 digits.
    if (node.field_type == SWQ_FLOAT && node.is_null == 0) return fmt::format("{:#.17g}", node.float_value);
    const std::unique_ptr<char, void (*)(void*)> text(node.Unparse(nullptr, '"'), VSIFree);
    return text.get();
  }
  CPLStringList operands;
  for (swq_expr_node* operand : operands_of(node)) operands.AddString(sql_of(*operand).c_str());
  return node.UnparseOperationFromUnparsedSubExpr(operands.List());
}

/// Adds a test for each value that would make the comparison unknown.
void require_values(const swq_expr_node& node, std::vector<std::string>& tests) {
  if (node.eNodeType == SNT_COLUMN) tests.push_back(has_value(node));
  if (node.eNodeType == SNT_CONSTANT && node.is_null != 0) tests.emplace_back("0 = 1");
  if (is_operation(node, SWQ_ISNULL)) return;
  for (const swq_expr_node* operand : operands_of(node)) require_values(*operand, tests);
}

/// The condition that `node` is known to have the given truth.
std::string known_to_be(bool truth, swq_expr_node& node) {
  if (is_operation(node, SWQ_NOT)) return known_to_be(!truth, *node.papoSubExpr[0]);
  std::vector<std::string> terms;
  if (is_operation(node, SWQ_AND) || is_operation(node, SWQ_OR)) {
    for (swq_expr_node* operand : operands_of(node)) terms.push_back(known_to_be(truth, *operand));
    return '(' + join(terms, is_operation(node, SWQ_AND) == truth ? " AND " : " OR ") + ')';
  }
  if (is_operation(node, SWQ_ISNULL) && node.papoSubExpr[0]->eNodeType == SNT_COLUMN)
    return truth ? "(NOT " + has_value(*node.papoSubExpr[0]) + ')' : has_value(*node.papoSubExpr[0]);
  if (truth && !is_operation(node, SWQ_NE)) return '(' + sql_of(node) + ')';
  terms.push_back(truth ? '(' + sql_of(node) + ')' : "(NOT (" + sql_of(node) + "))");
  require_values(node, terms);
  return '(' + join(terms, " AND ") + ')';
}

}  // namespace

std::string with_sql_nulls(const std::string& condition, OGRFeatureDefn& columns) {
  const auto has = [text = lower(condition)](const char* sign) { return text.find(sign) != std::string::npos; };
  if (!has("not") && !has("null") && !has("<>") && !has("!=")) return condition;
  const GdalErrors errors(GdalErrors::Warnings::hide);
  OGRFeatureQuery query;
  if (query.Compile(&columns, condition.c_str()) != OGRERR_NONE) return condition;
  return known_to_be(true, *static_cast<swq_expr_node*>(query.GetSWQExpr()));
}

}  // namespace roofyield
