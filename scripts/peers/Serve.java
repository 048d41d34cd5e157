import java.io.*;
import java.util.*;
import java.util.function.*;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.HermiT.ReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.functional.parser.OWLFunctionalSyntaxOWLParser;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/**
 * Answers many small requests with HermiT, since starting Java costs more than any one of them.
 * A request is a line of standard input, with tabs between its fields. Its answer ends with an empty line.
 *
 *   classify AXIOMS          "false" if they are inconsistent; else what `Justify dump` prints
 *   entails  AXIOMS GOAL     "true" or "false", for a SubClassOf or ClassAssertion axiom with any expressions
 *   justify  AXIOMS GOAL     the number of justifications, and on the next line their summed sizes
 *
 * AXIOMS and GOAL are in functional syntax, with full IRIs. The answer is "timeout" if HermiT takes too long.
 */
public class Serve {
  static final long MILLISECONDS = 2000;
  static final PrintStream out = Justify.out;
  static final OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
  static final OWLDataFactory factory = manager.getOWLDataFactory();

  public static void main(String[] arguments) throws Exception {
    System.setOut(System.err); // library chatter stays out of the answers
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, java.nio.charset.StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String[] fields = line.split("\t");
      OWLOntology ontology = parse(fields[1]);
      try {
        switch (fields[0]) {
          case "classify" -> classify(ontology);
          case "entails" -> out.println(entails(ontology, axiom(fields[2])));
          case "justify" -> justify(ontology, axiom(fields[2]));
          default -> throw new IllegalArgumentException(fields[0]);
        }
      } catch (TimeOutException slow) {
        out.println("timeout");
      }
      manager.clearOntologies();
      out.println();
      out.flush();
    }
  }

  static OWLOntology parse(String axioms) throws Exception {
    OWLOntology ontology = manager.createOntology();
    new OWLFunctionalSyntaxOWLParser().parse(new StringDocumentSource("Ontology(" + axioms + ")"), ontology, new OWLOntologyLoaderConfiguration());
    return ontology;
  }

  static OWLAxiom axiom(String text) throws Exception { return parse(text).getLogicalAxioms().iterator().next(); }

  static Configuration limited() {
    Configuration configuration = new Configuration();
    configuration.individualTaskTimeout = MILLISECONDS;
    configuration.throwInconsistentOntologyException = false;
    return configuration;
  }

  static <T> T ask(OWLOntology ontology, Function<OWLReasoner, T> question) {
    OWLReasoner reasoner = new Reasoner(limited(), ontology);
    try { return question.apply(reasoner); } finally { reasoner.dispose(); }
  }

  static void classify(OWLOntology ontology) {
    ask(ontology, reasoner -> {
      if (reasoner.isConsistent()) Justify.dump(ontology, reasoner); else out.println("false");
      return null;
    });
  }

  /** By the definition: a counterexample is inconsistent. That needs the tableau alone, and no classifier. */
  static boolean entails(OWLOntology ontology, OWLAxiom goal) {
    if (goal instanceof OWLSubClassOfAxiom inclusion) {
      OWLIndividual witness = factory.getOWLNamedIndividual(IRI.create("urn:counterexample"));
      manager.addAxiom(ontology, factory.getOWLClassAssertionAxiom(inclusion.getSubClass(), witness));
      manager.addAxiom(ontology, factory.getOWLClassAssertionAxiom(inclusion.getSuperClass().getObjectComplementOf(), witness));
    } else {
      OWLClassAssertionAxiom assertion = (OWLClassAssertionAxiom) goal;
      manager.addAxiom(ontology, factory.getOWLClassAssertionAxiom(assertion.getClassExpression().getObjectComplementOf(), assertion.getIndividual()));
    }
    return !ask(ontology, OWLReasoner::isConsistent);
  }

  static void justify(OWLOntology ontology, OWLAxiom goal) {
    Set<Set<OWLAxiom>> found = new HashSet<>();
    long deadline = System.currentTimeMillis() + MILLISECONDS;
    BooleanSupplier isLate = () -> System.currentTimeMillis() > deadline;
    OWLReasonerFactory reasoners = new ReasonerFactory() {
      @Override protected OWLReasoner createHermiTOWLReasoner(Configuration ignored, OWLOntology part) { return new Reasoner(limited(), part); }
    };
    try {
      Justify.Black.run(ontology, reasoners, goal, justification -> found.add(new HashSet<>(justification)), isLate);
    } catch (RuntimeException failure) {
      if (!isLate.getAsBoolean()) throw failure;
    }
    out.println(isLate.getAsBoolean() ? "timeout" : found.size() + "\n" + found.stream().mapToInt(Set::size).sum());
  }
}
