import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.StrictErrorHandler;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.client.api.ServerValidationModeEnum;
import ca.uhn.fhir.rest.server.exceptions.BaseServerResponseException;
import java.util.List;
import org.hl7.fhir.r4.model.*;

/** Calls the example `$expand` server, whose base URL is the argument, in each way that HAPI's client has. */
public class Client {
    private static final String WARDS = "http://example.org/fhir/ValueSet/wards";

    public static void main(String[] arguments) {
        var context = FhirContext.forR4().setParserErrorHandler(new StrictErrorHandler());
        // The example serves one operation, and no CapabilityStatement.
        context.getRestfulClientFactory().setServerValidationMode(ServerValidationModeEnum.NEVER);
        var client = context.newRestfulGenericClient(arguments[0]);
        for (var encoding : List.of(EncodingEnum.JSON, EncodingEnum.XML)) {
            client.setEncoding(encoding);
            for (var method : List.of("GET", "POST")) {
                var call = method + " in " + encoding;
                var byUrl = filter("heart & lung").addParameter("url", new UriType(WARDS));
                expect(call + " on the type", "[hl: Heart & lung]", expand(client, method, null, byUrl));
                var hearts = expand(client, method, "wards", filter("heart"));
                expect(call + " on an instance", "[hl: Heart & lung, hs: Heart surgery]", hearts);
                expect(call + " on an unknown instance", "404 not-found", expand(client, method, "none", filter("a")));
            }
        }
    }

    private static Parameters filter(String text) {
        return new Parameters().addParameter("filter", text);
    }

    /** The concepts of the answer, or else its status and the code of its outcome. */
    private static String expand(IGenericClient client, String method, String id, Parameters input) {
        var operation = client.operation();
        var target = id == null ? operation.onType(ValueSet.class) : operation.onInstance(new IdType("ValueSet", id));
        var call = target.named("$expand").withParameters(input).returnResourceType(ValueSet.class);
        try {
            var concepts = (method.equals("GET") ? call.useHttpGet() : call).execute().getExpansion().getContains();
            return concepts.stream().map(concept -> concept.getCode() + ": " + concept.getDisplay()).toList().toString();
        } catch (BaseServerResponseException failure) {
            if (!(failure.getOperationOutcome() instanceof OperationOutcome outcome)) {
                throw failure;
            }
            return failure.getStatusCode() + " " + outcome.getIssueFirstRep().getCode().toCode();
        }
    }

    private static void expect(String call, String expected, String found) {
        if (!expected.equals(found)) {
            throw new AssertionError(call + ": expected " + expected + ", found " + found);
        }
        System.out.println("- " + call + ": " + found);
    }
}
