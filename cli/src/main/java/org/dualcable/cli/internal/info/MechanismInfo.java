package org.dualcable.cli.internal.info;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.options.UserMechanisms;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.internal.report.ChannelReport;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.nmodl.ModFile;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.catalogue.Catalogue;
import org.dualcable.mechanisms.internal.check.Audit;
import org.dualcable.mechanisms.internal.check.Conditions;
import org.dualcable.mechanisms.internal.check.EquationText;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code info} tells of mechanisms, as a picocli mixin. */
final class MechanismInfo {
  /** °C, as in a model that gives none. */
  private static final double DEFAULT_TEMPERATURE = 6.3;

  private static final Pattern MOD_REMARKS =
      Pattern.compile(
          "(?m)^\\s*TITLE\\b(.*)$|(?s:\\bCOMMENT\\b(.*?)\\bENDCOMMENT)|\\A((?:\\s*:.*)+)");

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Draws a mechanism's curves under voltage clamp in this folder.")
  @Nullable Path out;

  private static List<Mechanism> own(SharedOptions options) {
    return options.mechanisms.isEmpty() ? List.of() : UserMechanisms.load(options.mechanisms);
  }

  void listCatalogue(Facts facts, SharedOptions options) {
    List<Mechanism> all = new ArrayList<>(own(options));
    all.addAll(Catalogue.all());
    list(
        Path.of("the catalogue"),
        all,
        mechanism -> comment(mechanism, options.mechanisms),
        facts,
        options);
  }

  void describeNamed(String name, Facts facts, SharedOptions options) {
    Mechanism mechanism =
        own(options).stream()
            .filter(own -> own.name().equals(name))
            .findFirst()
            .or(() -> Catalogue.find(name))
            .orElseThrow(
                () ->
                    new InputException(
                        Path.of(name),
                        "no such file or mechanism; dualcable info lists the catalogue"));
    describe(
        Path.of(mechanism.name()),
        mechanism,
        comment(mechanism, options.mechanisms),
        facts,
        options);
  }

  void describeJava(Path file, Facts facts, SharedOptions options) {
    List<Path> files = new ArrayList<>(List.of(file));
    files.addAll(options.mechanisms);
    List<Mechanism> found = UserMechanisms.load(files);
    if (found.size() == 1) {
      describe(file, found.get(0), comment(found.get(0), files), facts, options);
    } else {
      list(file, found, mechanism -> comment(mechanism, files), facts, options);
    }
  }

  void describeMod(Path path, Facts facts, SharedOptions options) {
    ModFile file = ModFile.read(path);
    List<String> remarks =
        MOD_REMARKS
            .matcher(InputFiles.text(path))
            .results()
            .flatMap(remark -> remark.group().lines())
            .map(line -> line.replaceAll("^[\\s:]+|\\b(TITLE|(END)?COMMENT)\\b", "").strip())
            .filter(line -> !line.isEmpty())
            .toList();
    describe(path, file.mechanism(), remarks, facts, options);
    facts.table("ions", List.of("use"), file.ions().stream().map(List::<Object>of).toList());
    facts.table("notes", List.of("note"), file.notes().stream().map(List::<Object>of).toList());
  }

  private void list(
      Path origin,
      List<Mechanism> mechanisms,
      Function<Mechanism, List<String>> comments,
      Facts facts,
      SharedOptions options) {
    if (out != null || !options.values.isEmpty()) {
      throw new InputException(
          origin,
          "--out and --set are for one mechanism; name it, as in: dualcable info "
              + mechanisms.get(0).name()
              + (Catalogue.all().contains(mechanisms.get(0)) ? "" : " --mechanisms FILE"));
    }
    facts.table(
        "mechanisms",
        List.of("name", "kind", "summary"),
        mechanisms.stream()
            .map(m -> List.<Object>of(m.name(), kind(m), ClassComment.summary(comments.apply(m))))
            .toList());
  }

  private void describe(
      Path origin, Mechanism mechanism, List<String> source, Facts facts, SharedOptions options) {
    Conditions conditions = conditions(origin, mechanism, options.values);
    List<String> doubts = new ArrayList<>();
    List<String> equations;
    try {
      Audit audit = new Audit(conditions, Audit.LOWEST_VOLTAGE, Audit.HIGHEST_VOLTAGE);
      doubts.addAll(audit.faults());
      doubts.addAll(audit.warnings());
      doubts.forEach(options::warn);
      equations = EquationText.of(mechanism);
    } catch (RuntimeException fault) {
      throw new InputException(origin, "the equations of " + mechanism.name() + " fail: " + fault);
    }
    facts
        .put("kind", kind(mechanism) + " mechanism")
        .put("name", mechanism.name())
        .put("states", mechanism.states().stream().map(State::name).toList());
    facts.table(
        "parameters",
        List.of("name", "default", "unit"),
        mechanism.parameters().stream()
            .map(p -> List.<Object>of(p.name(), p.defaultValue(), p.unit().symbol()))
            .toList());
    facts.lines("source", source);
    facts.lines("equations", equations);
    if (out != null) {
      try (OutputFolder folder = OutputFolder.open(out)) {
        new ChannelReport(conditions).write(folder, source, equations, doubts);
        folder.commit();
      }
      facts.put("report", out.resolve("report.html").toString());
    } else if (!options.values.isEmpty()) {
      options.warn("--set changes the curves, which only --out draws");
    }
  }

  private static Conditions conditions(
      Path origin, Mechanism mechanism, Map<String, String> given) {
    List<String> names = mechanism.parameters().stream().map(Parameter::name).toList();
    List<Double> values = new ArrayList<>(Conditions.of(mechanism).values());
    double temperature = DEFAULT_TEMPERATURE;
    for (Map.Entry<String, String> entry : given.entrySet()) {
      String name = entry.getKey().strip();
      if (!names.contains(name) && !name.equals("temperature")) {
        throw new InputException(
            origin, "--set %s: there are only temperature and %s".formatted(name, names));
      }
      if (!entry.getValue().strip().matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?")) {
        throw new InputException(
            origin, "--set " + name + ": give a bare number, in the parameter's own unit");
      }
      double value = Double.parseDouble(entry.getValue());
      if (names.contains(name)) {
        values.set(names.indexOf(name), value);
      } else {
        temperature = value;
      }
    }
    return new Conditions(mechanism, values, temperature);
  }

  private static List<String> comment(Mechanism mechanism, List<Path> files) {
    if (Catalogue.all().contains(mechanism)) {
      return ClassComment.ofBuiltIn(mechanism.getClass());
    }
    return files.stream()
        .filter(file -> file.toString().toLowerCase(Locale.ROOT).endsWith(".java"))
        .flatMap(file -> ClassComment.in(InputFiles.text(file), mechanism.getClass()).stream())
        .toList();
  }

  private static String kind(Mechanism mechanism) {
    return mechanism instanceof PointMechanism ? "point" : "density";
  }
}
