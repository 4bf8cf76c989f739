<?xml version="1.0" encoding="UTF-8"?>
<!-- Synthetic: a gabled house of 8 by 10 m. -->
<CityModel xmlns="http://www.opengis.net/citygml/2.0" xmlns:b="http://www.opengis.net/citygml/building/2.0" xmlns:gen="http://www.opengis.net/citygml/generics/2.0" xmlns:gml="http://www.opengis.net/gml" xmlns:xlink="http://www.w3.org/1999/xlink">
<gml:boundedBy><gml:Envelope srsName="urn:adv:crs:ETRS89_UTM32*DE_DHHN92_NH"/></gml:boundedBy>
<cityObjectMember><b:Building gml:id="house">
<gml:name>Mühle</gml:name>
<gen:stringAttribute name="district"><gen:value>0537</gen:value></gen:stringAttribute>
<b:function>1000</b:function><b:function>2000</b:function>
<b:lod1Solid><gml:Solid><gml:exterior><gml:CompositeSurface><gml:surfaceMember><gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>0 0 9 8 0 9 8 10 9 0 10 9 0 0 9</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gml:surfaceMember></gml:CompositeSurface></gml:exterior></gml:Solid></b:lod1Solid>
<b:consistsOfBuildingPart><b:BuildingPart gml:id="part">
<gml:name>Part</gml:name>
<b:measuredHeight uom="m">6.5</b:measuredHeight>
<b:lod2Solid><gml:Solid><gml:exterior><gml:CompositeSurface>
<gml:surfaceMember><gml:Polygon gml:id="west"><gml:exterior><gml:LinearRing><gml:posList srsDimension="3">0 0 3 4 0 6 4 10 6 0 10 3 0 0 3</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gml:surfaceMember>
<gml:surfaceMember xlink:href="#east"/>
<gml:surfaceMember xlink:href="#wall-of-the-neighbour"/>
</gml:CompositeSurface></gml:exterior></gml:Solid></b:lod2Solid>
<b:boundedBy><b:RoofSurface><b:lod2MultiSurface><gml:MultiSurface>
<gml:surfaceMember xlink:href="#west"/>
<gml:surfaceMember><gml:Polygon gml:id="east"><gml:exterior><gml:LinearRing><gml:pos>4 0 6</gml:pos><gml:pos>8 0 3</gml:pos><gml:pos>8 10 3</gml:pos><gml:pos>4 10 6</gml:pos><gml:pos>4 0 6</gml:pos></gml:LinearRing></gml:exterior></gml:Polygon></gml:surfaceMember>
</gml:MultiSurface></b:lod2MultiSurface></b:RoofSurface></b:boundedBy>
</b:BuildingPart></b:consistsOfBuildingPart>
</b:Building></cityObjectMember>
<cityObjectMember><gen:GenericCityObject/></cityObjectMember>
</CityModel>
