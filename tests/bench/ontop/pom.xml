<!-- Ontop and the PostgreSQL driver, for ./dev bench peers. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>rifd2rme</groupId>
  <artifactId>ontop-peer</artifactId>
  <version>1</version>
  <properties>
    <!-- The newest release whose modules for SQL and R2RML could be fetched from Maven Central. -->
    <ontop>5.1.2</ontop>
  </properties>
  <dependencyManagement>
    <dependencies>
      <!-- Else Maven mixes four releases of RDF4J. This is Ontop's own. -->
      <dependency>
        <groupId>org.eclipse.rdf4j</groupId>
        <artifactId>rdf4j-bom</artifactId>
        <version>4.2.4</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>
  <dependencies>
    <dependency>
      <groupId>it.unibz.inf.ontop</groupId>
      <artifactId>ontop-rdf4j</artifactId>
      <version>${ontop}</version>
    </dependency>
    <dependency>
      <groupId>it.unibz.inf.ontop</groupId>
      <artifactId>ontop-system-sql-owlapi</artifactId>
      <version>${ontop}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.rdf4j</groupId>
      <artifactId>rdf4j-queryresultio-sparqljson</artifactId>
    </dependency>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
      <version>RELEASE</version>
    </dependency>
  </dependencies>
</project>
