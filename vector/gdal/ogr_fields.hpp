#pragma once

#include "core/column.hpp"

class OGRFeature;
class OGRFieldDefn;

namespace roofyield {

Field field_from_ogr(const OGRFieldDefn& definition);
/// Sets everything but the name.
void describe_to_ogr(const Field& field, OGRFieldDefn& definition);

/// Appends one attribute of a feature to a column of the type that `field_from_ogr` gave.
void push_from_ogr(const OGRFeature& feature, int index, Column& column);
void set_in_ogr(const Column& column, std::size_t row, OGRFeature& feature, int index);

}  // namespace roofyield
