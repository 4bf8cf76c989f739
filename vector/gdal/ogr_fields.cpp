#include "vector/gdal/ogr_fields.hpp"

#include <ogr_feature.h>
#include <ogr_p.h>

#include <algorithm>
#include <array>

namespace roofyield {
namespace {

struct TypePair {
  Type ours;
  OGRFieldType type;
  OGRFieldSubType subtype;
};

constexpr std::array<TypePair, 11> type_pairs{{{Type::boolean, OFTInteger, OFSTBoolean},
                                               {Type::int32, OFTInteger, OFSTNone},
                                               {Type::int64, OFTInteger64, OFSTNone},
                                               {Type::real32, OFTReal, OFSTFloat32},
                                               {Type::real, OFTReal, OFSTNone},
                                               {Type::json, OFTString, OFSTJSON},
                                               {Type::text, OFTString, OFSTNone},
                                               {Type::date, OFTDate, OFSTNone},
                                               {Type::time, OFTTime, OFSTNone},
                                               {Type::datetime, OFTDateTime, OFSTNone},
                                               {Type::binary, OFTBinary, OFSTNone}}};

}  // namespace

Field field_from_ogr(const OGRFieldDefn& definition) {
  Field field{.name = definition.GetNameRef(),
              .type = Type::json,
              .width = definition.GetWidth(),
              .precision = definition.GetPrecision()};
  for (const TypePair& pair : type_pairs) {
    if (pair.type == definition.GetType() && (pair.subtype == OFSTNone || pair.subtype == definition.GetSubType())) {
      field.type = pair.ours;
      break;
    }
  }
  return field;
}

void describe_to_ogr(const Field& field, OGRFieldDefn& definition) {
  const TypePair& pair = *std::ranges::find(type_pairs, field.type, &TypePair::ours);
  definition.SetType(pair.type);
  definition.SetSubType(pair.subtype);
  definition.SetWidth(field.width);
  definition.SetPrecision(field.precision);
}

void push_from_ogr(const OGRFeature& feature, int index, Column& column) {
  const Type type = column.type();
  if (!feature.IsFieldSetAndNotNull(index)) {
    column.push_null();
  } else if (is_integer(type)) {
    column.push_integer(feature.GetFieldAsInteger64(index));
  } else if (is_real(type)) {
    column.push_real(feature.GetFieldAsDouble(index));
  } else if (type == Type::binary) {
    int size = 0;
    const GByte* bytes = feature.GetFieldAsBinary(index, &size);
    column.push_bytes({reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size)});
  } else if (type == Type::date || type == Type::time || type == Type::datetime) {
    const std::unique_ptr<char, void (*)(void*)> iso(OGRGetXMLDateTime(feature.GetRawFieldRef(index)), VSIFree);
    std::string_view text = iso.get();
    if (type == Type::date) text = text.substr(0, text.find('T'));
    if (type == Type::time) text.remove_prefix(text.find('T') + 1);
    column.push_bytes(text);
  } else if (feature.GetFieldDefnRef(index)->GetType() == OFTString) {
    column.push_bytes(feature.GetFieldAsString(index));
  } else {
    const std::unique_ptr<char, void (*)(void*)> list(feature.GetFieldAsSerializedJSon(index), VSIFree);
    if (!list) return column.push_null();
    column.push_json(list.get());
  }
}

void set_in_ogr(const Column& column, std::size_t row, OGRFeature& feature, int index) {
  const OGRFieldType target = feature.GetFieldDefnRef(index)->GetType();
  if (column.is_null(row)) {
    feature.SetFieldNull(index);
  } else if (is_integer(column.type())) {
    feature.SetField(index, static_cast<GIntBig>(column.integer(row)));
  } else if (is_real(column.type())) {
    feature.SetField(index, column.real(row));
  } else if (target == OFTBinary) {
    feature.SetField(index, static_cast<int>(column.bytes(row).size()),
                     static_cast<const void*>(column.bytes(row).data()));
  } else {
    std::string text;
    column.append_text(text, row);
    feature.SetField(index, text.c_str());
  }
}

}  // namespace roofyield
