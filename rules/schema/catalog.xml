<?xml version="1.0" encoding="UTF-8"?>
<!-- An OASIS catalogue, by which an editor finds the schema of a rule file from its namespace. -->
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="http://www.w3.org/2007/rif#" uri="rif.xsd"/>
  <system systemId="http://www.w3.org/2007/rif#" uri="rif.xsd"/>
  <uri name="urn:rifd2rme:schema:rif" uri="rif.xsd"/>
  <system systemId="urn:rifd2rme:schema:rif" uri="rif.xsd"/>
  <uri name="urn:rifd2rme:schema:selection" uri="../rules/selection.xsd"/>
  <system systemId="urn:rifd2rme:schema:selection" uri="../rules/selection.xsd"/>
</catalog>
