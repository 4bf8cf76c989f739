<CityModel xmlns="http://www.opengis.net/citygml/3.0" xmlns:b="http://www.opengis.net/citygml/building/3.0" xmlns:con="http://www.opengis.net/citygml/construction/3.0" xmlns:gen="http://www.opengis.net/citygml/generics/3.0" xmlns:gml="http://www.opengis.net/gml/3.2">
<cityObjectMember><b:Building gml:id="court">
<genericAttribute><gen:IntAttribute><gen:name>floors</gen:name><gen:value>2</gen:value></gen:IntAttribute></genericAttribute>
<boundary><con:RoofSurface><lod2MultiSurface><gml:MultiSurface srsName="urn:ogc:def:crs:EPSG::3006"><gml:surfaceMember><gml:Polygon>
<gml:exterior><gml:LinearRing><gml:posList>100 0 5 100 10 5 120 10 5 120 0 5 100 0 5</gml:posList></gml:LinearRing></gml:exterior>
<gml:interior><gml:LinearRing><gml:posList>102 2 5 104 2 5 104 4 5 102 4 5 102 2 5</gml:posList></gml:LinearRing></gml:interior>
</gml:Polygon></gml:surfaceMember></gml:MultiSurface></lod2MultiSurface></con:RoofSurface></boundary>
</b:Building></cityObjectMember>
</CityModel>
