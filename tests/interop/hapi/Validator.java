import static java.lang.reflect.Proxy.newProxyInstance;
import static java.nio.charset.StandardCharsets.UTF_8;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.context.support.IValidationSupport;
import ca.uhn.fhir.parser.LenientErrorHandler;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.util.BundleUtil;
import com.google.gson.Gson;
import java.io.*;
import java.lang.reflect.InvocationHandler;
import java.net.*;
import java.nio.file.*;
import java.time.Duration;
import java.util.*;
import org.hl7.fhir.common.hapi.validation.support.*;
import org.hl7.fhir.common.hapi.validation.validator.*;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_40_50;
import org.hl7.fhir.instance.model.api.IBaseBundle;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.hl7.fhir.r5.context.*;
import org.hl7.fhir.r5.elementmodel.Manager.FhirFormat;
import org.hl7.fhir.r5.formats.JsonParser;
import org.hl7.fhir.r5.formats.XmlParser;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.utils.validation.IValidatorResourceFetcher;
import org.hl7.fhir.r5.utils.validation.ValidatorSession;
import org.hl7.fhir.r5.utils.validation.constants.IdStatus;
import org.hl7.fhir.r5.utils.xver.XVerExtensionManagerOld;
import org.hl7.fhir.utilities.http.ManagedWebAccess;
import org.hl7.fhir.utilities.npm.FilesystemPackageCacheManager;
import org.hl7.fhir.utilities.npm.NpmPackage;
import org.hl7.fhir.utilities.validation.ValidationMessage;
import org.hl7.fhir.validation.ValidatorSettings;
import org.hl7.fhir.validation.ValidatorUtils;
import org.hl7.fhir.validation.instance.InstanceValidator;

/**
 * Answers each line of the standard input, a Question in JSON, with a line that lists the validator's errors.
 *
 * <p>The first argument is a package with the core of a release. With a second, `hapi`, only its StructureDefinitions
 * are used, and codes are judged by the terminology that HAPI ships for R4.
 */
@SuppressWarnings("deprecation")
public class Validator {
    record Question(List<String> definitions, String profile, String text) {}

    record Finding(String id, String location, String message) {}

    /**
     * A package as HL7's command line has it: unpacked in the cache. Only from there does the loader read definitions one
     * by one, and correct them as it does so (`StructureDefinitionHacker`).
     */
    static NpmPackage installed(String path) throws IOException {
        var archive = NpmPackage.fromPackage(new FileInputStream(path));
        var cache = new FilesystemPackageCacheManager.Builder().build();
        var cached = cache.loadPackageFromCacheOnly(archive.name(), archive.version());
        if (cached == null) {
            cache.addPackageToCache(archive.name(), archive.version(), new FileInputStream(path), path);
            cached = cache.loadPackageFromCacheOnly(archive.name(), archive.version());
        }
        return cached;
    }

    /** A release as HL7's command line loads it. */
    record CorePackage(SimpleWorkerContext core) {
        static CorePackage read(String path) throws IOException {
            var archive = installed(path);
            var builder = new SimpleWorkerContext.SimpleWorkerContextBuilder().withAllowLoadingDuplicates(true);
            var loader = ValidatorUtils.loaderForVersion(archive.fhirVersion());
            return new CorePackage(builder.withDefaultParams().fromPackage(archive, loader, true));
        }

        /** The files are single definitions in the format of R5. */
        IWorkerContext with(List<String> paths) {
            try {
                var worker = new SimpleWorkerContext(core);
                worker.setCanRunWithoutTerminology(true);
                worker.setNoTerminologyServer(true);
                var structures = new ArrayList<StructureDefinition>();
                for (var path : paths) {
                    var parser = path.endsWith(".xml") ? new XmlParser() : new JsonParser();
                    var resource = parser.parse(Files.readAllBytes(Path.of(path)));
                    worker.cacheResource(resource);
                    if (resource instanceof StructureDefinition structure) structures.add(structure);
                }
                structures.forEach(new ContextUtilities(worker)::generateSnapshot);
                return worker;
            } catch (IOException error) {
                throw new UncheckedIOException(error);
            }
        }
    }

    private final FhirContext context = FhirContext.forR4();
    private final IValidationSupport core;
    private final Optional<CorePackage> corePackage;
    private final Map<List<String>, IWorkerContext> workers = new HashMap<>();
    private final Map<List<String>, InstanceValidator> validators = new HashMap<>();

    Validator(String path, boolean hasHapiTerminology) throws IOException {
        context.setParserErrorHandler(new LenientErrorHandler(false).disableAllErrors());
        corePackage = hasHapiTerminology ? Optional.empty() : Optional.of(CorePackage.read(path));
        var structures = new PrePopulatedValidationSupport(context);
        if (hasHapiTerminology) addStructures(NpmPackage.fromPackage(new FileInputStream(path)), structures);
        core = new DefaultProfileValidationSupport(context) {
            public IBaseResource fetchStructureDefinition(String url) {
                return structures.fetchStructureDefinition(url);
            }

            public <T extends IBaseResource> List<T> fetchAllStructureDefinitions() {
                return structures.fetchAllStructureDefinitions();
            }
        };
        context.setValidationSupport(core);
    }

    public static void main(String[] arguments) throws IOException {
        stayOffline();
        // The libraries print too, and must not get between the answers.
        var answers = new PrintStream(System.out, true, UTF_8);
        System.setOut(System.err);
        var validator = new Validator(arguments[0], arguments.length > 1);
        var questions = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        var gson = new Gson();
        for (String line; (line = questions.readLine()) != null; ) {
            answers.println(gson.toJson(validator.errors(gson.fromJson(line, Question.class))));
        }
    }

    /** Left alone, the validator downloads the packages that a resource names. */
    private static void stayOffline() {
        ManagedWebAccess.setAccessPolicy(ManagedWebAccess.WebAccessPolicy.PROHIBITED);
        // This also stops the code that does not ask that policy.
        ProxySelector.setDefault(new ProxySelector() {
            public List<Proxy> select(URI uri) {
                throw new IllegalStateException("the harness is offline, and the validator asked for " + uri);
            }

            public void connectFailed(URI uri, SocketAddress address, IOException error) {}
        });
    }

    List<Finding> errors(Question question) {
        var text = question.text().replace("\uFEFF", "");
        var format = EncodingEnum.detectEncoding(text) == EncodingEnum.XML ? FhirFormat.XML : FhirFormat.JSON;
        var messages = new ArrayList<ValidationMessage>();
        try {
            var validator = validators.computeIfAbsent(question.definitions(), this::validator);
            var profile = validator.getContext().fetchResource(StructureDefinition.class, question.profile());
            var profiles = new ArrayList<>(List.of(Objects.requireNonNull(profile, "the profile is unknown")));
            validator.validate(null, messages, new ByteArrayInputStream(text.getBytes(UTF_8)), format, profiles);
        } catch (RuntimeException | Error thrown) {
            validators.remove(question.definitions());
            return List.of(new Finding("exception", "", thrown.toString()));
        }
        return messages.stream()
                .filter(ValidationMessage::isError)
                .map(message -> new Finding(
                        Objects.toString(message.getMessageId(), "none"),
                        Objects.toString(message.getLocation(), ""),
                        Objects.toString(message.getMessage(), "")))
                .toList();
    }

    /** HAPI's own wrapper makes one of these for each resource, which takes longer than to validate it. */
    private InstanceValidator validator(List<String> definitions) {
        var worker = workers.computeIfAbsent(
                definitions, paths -> corePackage.map(release -> release.with(paths)).orElseGet(() -> worker(paths)));
        var validator = new InstanceValidator(
                worker, null, new XVerExtensionManagerOld(worker), new ValidatorSession(), new ValidatorSettings());
        validator.setPolicyAdvisor(new FhirDefaultPolicyAdvisor());
        validator.setFetcher(findsNothing());
        validator.setResourceIdRule(IdStatus.OPTIONAL);
        validator.setAnyExtensionsAllowed(true);
        validator.setAllowExamples(true);
        validator.setAllowXsiLocation(true);
        // With this it takes the type of a reference's target from the URL, as we do.
        validator.setAssumeValidRestReferences(true);
        return validator;
    }

    /** No resource is available outside the one that is validated, and no URL is known to be dead. */
    private static IValidatorResourceFetcher findsNothing() {
        InvocationHandler answer = (self, method, arguments) -> switch (method.getName()) {
            case "resolveURL" -> true;
            case "fetchesCanonicalResource" -> false;
            case "fetchCanonicalResourceVersions" -> Set.of();
            default -> null;
        };
        Class<?>[] type = {IValidatorResourceFetcher.class};
        return (IValidatorResourceFetcher) newProxyInstance(type[0].getClassLoader(), type, answer);
    }

    private IWorkerContext worker(List<String> definitions) {
        // There is no terminology server, so a code system that is not available is no error.
        var unknownSystems = new UnknownCodeSystemWarningValidationSupport(context);
        unknownSystems.setNonExistentCodeSystemSeverity(IValidationSupport.IssueSeverity.WARNING);
        var cache = ValidationSupportChain.CacheConfiguration.defaultValues();
        return new WorkerContextValidationSupportAdapter(new ValidationSupportChain(
                cache.setCacheTimeout(Duration.ofDays(1)).setCacheSize(100_000),
                load(definitions),
                core,
                new CommonCodeSystemsTerminologyService(context),
                new InMemoryTerminologyServerValidationSupport(context),
                new SnapshotGeneratingValidationSupport(context),
                unknownSystems));
    }

    /** Reads packages, single definitions and Bundles of them. Of two definitions with one URL, the earlier wins. */
    private IValidationSupport load(List<String> paths) {
        var support = new PrePopulatedValidationSupport(context);
        try {
            for (int index = paths.size() - 1; index >= 0; index--) {
                var path = Path.of(paths.get(index));
                if (!path.toString().endsWith(".tgz")) {
                    var resource = parse(Files.readAllBytes(path));
                    var resources = resource instanceof IBaseBundle bundle
                            ? BundleUtil.toListOfResources(context, bundle)
                            : List.of(resource);
                    resources.forEach(support::addResource);
                    continue;
                }
                var archive = NpmPackage.fromPackage(new ByteArrayInputStream(Files.readAllBytes(path)));
                addStructures(archive, support);
                for (var name : archive.listResources("ValueSet", "CodeSystem")) {
                    support.addResource(parse(archive.load("package", name).readAllBytes()));
                }
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        return support;
    }

    /** They go through the loader of HL7's command line, which corrects some. HAPI takes them in the classes of R4. */
    private static void addStructures(NpmPackage archive, PrePopulatedValidationSupport support) throws IOException {
        var loader = ValidatorUtils.loaderForVersion("4.0.1");
        for (var name : archive.listResources("StructureDefinition")) {
            var corrected = loader.loadResource(archive.load("package", name), true);
            support.addResource(VersionConvertorFactory_40_50.convertResource(corrected));
        }
    }

    private IBaseResource parse(byte[] bytes) {
        var text = new String(bytes, UTF_8).replace("\uFEFF", "");
        return EncodingEnum.detectEncoding(text).newParser(context).parseResource(text);
    }
}
