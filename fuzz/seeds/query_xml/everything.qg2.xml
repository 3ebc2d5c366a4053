<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE graph-query [<!ENTITY e "x">]>
<graph-query name="q"><description>d &amp; <![CDATA[e]]></description><query-body>
<vertex name="a&#32;"><condition><and><test><operator>eq</operator><attribute-name><?qgraph type?>ObjType</attribute-name><value><?qgraph parameter?>$t</value></test><not><test><operator>exists</operator><attribute-name>x</attribute-name></test></not></and></condition></vertex>
<subquery><vertex name="b"/><numeric-annotation><min>0</min><max>-1</max></numeric-annotation></subquery>
<edge name="x"><vertex1>a&#32;</vertex1><vertex2>b</vertex2><directed>false</directed><numeric-annotation><min>1</min></numeric-annotation></edge>
<edge name="y"><vertex1>b</vertex1><vertex2>b</vertex2><directed>true</directed></edge>
<constraint><test><operator>lt</operator><item><item-name>b</item-name><attribute-name>n</attribute-name></item><value>1</value></test></constraint>
<add-link attrname="n" attrval="v"><vertex1>b</vertex1><vertex2>b</vertex2></add-link><cached item="b" container="c"/>
</query-body><editor-data><vertex-location name="a&#32;" x="10" y="20.5"/><vertex-location name="b" x="2e2" y="-3"/></editor-data></graph-query>
