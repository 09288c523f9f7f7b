import ca.uhn.fhir.batch2.api.IJobMaintenanceService;
import ca.uhn.fhir.batch2.jobs.export.BulkDataExportProvider;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.jpa.api.config.JpaStorageSettings;
import ca.uhn.fhir.jpa.api.dao.DaoRegistry;
import ca.uhn.fhir.jpa.provider.JpaSystemProvider;
import ca.uhn.fhir.jpa.provider.ValueSetOperationProvider;
import ca.uhn.fhir.jpa.search.DatabaseBackedPagingProvider;
import ca.uhn.fhir.jpa.term.api.ITermDeferredStorageSvc;
import ca.uhn.fhir.jpa.term.api.ITermReadSvc;
import ca.uhn.fhir.jpa.test.config.TestR4Config;
import ca.uhn.fhir.rest.api.server.SystemRequestDetails;
import ca.uhn.fhir.rest.server.RestfulServer;
import ca.uhn.fhir.rest.server.interceptor.SearchPreferHandlingInterceptor;
import ca.uhn.fhir.rest.server.provider.ResourceProviderFactory;
import ca.uhn.fhir.rest.server.util.ISearchParamRegistry;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/**
 * HAPI's JPA server on loopback, with a database in memory that holds the resources whose files are the arguments.
 *
 * <p>It prints its base URL when it is ready, and ends with its standard input.
 */
public class Server {
  public static void main(String[] files) {
    // The libraries log to the standard output.
    PrintStream out = System.out;
    System.setOut(System.err);
    try {
      ApplicationContext beans = new AnnotationConfigApplicationContext(TestR4Config.class);
      configure(beans.getBean(JpaStorageSettings.class));
      store(beans, files);
      advanceJobs(beans.getBean(IJobMaintenanceService.class));
      out.println(listen(beans));
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (Throwable failure) {
      failure.printStackTrace();
    } finally {
      // The scheduler's threads would keep the process alive.
      Runtime.getRuntime().halt(0);
    }
  }

  /** Turns on the searches that HAPI leaves off for their cost, and lets it take an export with gaps. */
  static void configure(JpaStorageSettings settings) {
    settings.setAllowContainsSearches(true);
    settings.setIndexMissingFields(JpaStorageSettings.IndexEnabledEnum.ENABLED);
    settings.setIndexIdentifierOfType(true);
    settings.setReuseCachedSearchResultsForMillis(null);
    settings.setAutoCreatePlaceholderReferenceTargets(true);
  }

  static void store(ApplicationContext beans, String[] files) throws Exception {
    for (String file : files) {
      IBaseResource resource =
          beans.getBean(FhirContext.class).newJsonParser().parseResource(Files.readString(Path.of(file)));
      beans.getBean(DaoRegistry.class).getResourceDao(resource).create(resource, new SystemRequestDetails());
    }
    // A server in service does both in the background.
    beans.getBean(ITermDeferredStorageSvc.class).saveAllDeferred();
    beans.getBean(ITermReadSvc.class).preExpandDeferredValueSetsToTerminologyTables();
  }

  /** HAPI's own schedule takes an export one step further each minute. */
  static void advanceJobs(IJobMaintenanceService jobs) {
    Runnable pass =
        () -> {
          try {
            jobs.runMaintenancePass();
          } catch (RuntimeException failure) {
            failure.printStackTrace();
          }
        };
    Executors.newSingleThreadScheduledExecutor().scheduleWithFixedDelay(pass, 2, 2, TimeUnit.SECONDS);
  }

  static String listen(ApplicationContext beans) throws Exception {
    RestfulServer fhir = new RestfulServer(beans.getBean(FhirContext.class));
    fhir.registerProvider(beans.getBean(ValueSetOperationProvider.class));
    fhir.registerProviders(beans.getBean("myResourceProvidersR4", ResourceProviderFactory.class).createProviders());
    fhir.registerProvider(beans.getBean(JpaSystemProvider.class));
    fhir.registerProvider(beans.getBean(BulkDataExportProvider.class));
    fhir.setPagingProvider(beans.getBean(DatabaseBackedPagingProvider.class));
    fhir.registerInterceptor(new SearchPreferHandlingInterceptor(beans.getBean(ISearchParamRegistry.class)));
    ServletContextHandler handler = new ServletContextHandler();
    handler.addServlet(new ServletHolder(fhir), "/fhir/*");
    var jetty = new org.eclipse.jetty.server.Server(new InetSocketAddress("127.0.0.1", 0));
    jetty.setHandler(handler);
    jetty.start();
    return "http://127.0.0.1:" + jetty.getURI().getPort() + "/fhir";
  }
}
