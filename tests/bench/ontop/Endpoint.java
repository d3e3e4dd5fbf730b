// Endpoint MAPPING JDBC_URL USER PASSWORD [ONTOLOGY]: Ontop answers posted queries on loopback.
import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import com.google.common.base.Throwables;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import it.unibz.inf.ontop.injection.OntopSQLOWLAPIConfiguration;
import it.unibz.inf.ontop.rdf4j.repository.OntopRepository;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Executors;
import org.eclipse.rdf4j.query.QueryResults;
import org.eclipse.rdf4j.query.TupleQueryResult;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLResultsJSONWriter;
import org.eclipse.rdf4j.repository.Repository;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.rio.helpers.BasicWriterSettings;
import org.slf4j.LoggerFactory;

public final class Endpoint {
  private Endpoint() {}

  private static void answer(Repository repository, HttpExchange exchange) throws IOException {
    String query = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    try (RepositoryConnection connection = repository.getConnection();
        TupleQueryResult solutions = connection.prepareTupleQuery(query).evaluate()) {
      exchange.sendResponseHeaders(200, 0);
      try (OutputStream body = new BufferedOutputStream(exchange.getResponseBody(), 1 << 16)) {
        SPARQLResultsJSONWriter writer = new SPARQLResultsJSONWriter(body);
        writer.getWriterConfig().set(BasicWriterSettings.PRETTY_PRINT, false);
        QueryResults.report(solutions, writer);
      }
    } catch (RuntimeException error) {
      exchange.sendResponseHeaders(500, 0);
      exchange.getResponseBody().write(Throwables.getRootCause(error).toString().getBytes(UTF_8));
    } finally {
      exchange.close();
    }
  }

  public static void main(String[] arguments) throws Exception {
    ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.OFF);
    // Else each small answer waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    OntopSQLOWLAPIConfiguration.Builder<?> builder = OntopSQLOWLAPIConfiguration.defaultBuilder();
    builder.r2rmlMappingFile(arguments[0]);
    // A query that the benchmark has given up on must not slow the next ones.
    builder.jdbcUrl(arguments[1] + "?options=-c%20statement_timeout=60s");
    builder.jdbcUser(arguments[2]).jdbcPassword(arguments[3]);
    if (arguments.length > 4) {
      builder.ontologyFile(arguments[4]);
    }
    Repository repository = OntopRepository.defaultRepository(builder.build());
    repository.init();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/sparql", exchange -> answer(repository, exchange));
    server.setExecutor(Executors.newCachedThreadPool());
    server.start();
    System.out.println("listening on http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }
}
