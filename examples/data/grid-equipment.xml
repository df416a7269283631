<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:cim="http://iec.ch/TC57/CIM100#"
         xmlns:md="http://iec.ch/TC57/61970-552/ModelDescription/1#">
  <md:FullModel rdf:about="urn:uuid:00000000-0000-4000-8000-000000000001">
    <md:Model.description>Equipment</md:Model.description>
  </md:FullModel>
  <cim:ACLineSegment rdf:ID="_line1">
    <cim:IdentifiedObject.name>Harbour line</cim:IdentifiedObject.name>
  </cim:ACLineSegment>
</rdf:RDF>
