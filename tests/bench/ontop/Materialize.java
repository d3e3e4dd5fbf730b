// Materialize MAPPING JDBC_URL USER PASSWORD OUTPUT: has Ontop write a mapping's graph as N-Triples.
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import it.unibz.inf.ontop.injection.OntopSQLOWLAPIConfiguration;
import it.unibz.inf.ontop.rdf4j.materialization.RDF4JMaterializer;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.rdf4j.rio.ntriples.NTriplesWriter;
import org.slf4j.LoggerFactory;

public final class Materialize {
  private Materialize() {}

  public static void main(String[] arguments) throws Exception {
    ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.WARN);
    OntopSQLOWLAPIConfiguration configuration =
        OntopSQLOWLAPIConfiguration.defaultBuilder()
            .r2rmlMappingFile(arguments[0])
            .jdbcUrl(arguments[1])
            .jdbcUser(arguments[2])
            .jdbcPassword(arguments[3])
            .build();
    try (Writer output = Files.newBufferedWriter(Path.of(arguments[4]))) {
      RDF4JMaterializer.defaultMaterializer(configuration)
          .materialize()
          .evaluate(new NTriplesWriter(output));
    }
  }
}
