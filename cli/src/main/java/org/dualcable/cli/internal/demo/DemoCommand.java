package org.dualcable.cli.internal.demo;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.terminal.TerminalProgress;
import org.dualcable.cli.internal.terminal.TextTable;
import org.dualcable.demos.Demo;
import org.dualcable.demos.DemoOptions;
import org.dualcable.demos.DemoRun;
import org.dualcable.demos.Demos;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.morphology.MorphologyOptions;
import org.dualcable.formats.morphology.MorphologyOptions.SwcConvention;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code dualcable demo}. */
@Command(description = "Runs one of the paper's experiments or, with no name, lists them.")
public final class DemoCommand implements Callable<Integer> {
  @Parameters(paramLabel = "NAME", arity = "0..1", description = "The demo.")
  @Nullable String name;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The folder for the results; out by default.")
  Path out = Path.of("out");

  @Option(names = "--seed", paramLabel = "N", description = "For noise and wiring; 1 by default.")
  long seed = 1;

  @Option(names = "--quick", description = "Runs a short form, with rougher results.")
  boolean quick;

  @Option(
      names = "--morphology",
      paramLabel = "FILE",
      description = "A reconstruction for the olive cell, in place of the built-in shape.")
  @Nullable Path morphology;

  @Option(
      names = "--swc-convention",
      paramLabel = "NAME",
      converter = ConventionName.class,
      description = "How to read it: neuron (the default) or frusta.")
  SwcConvention convention = SwcConvention.NEURON;

  @Mixin SharedOptions options = new SharedOptions();

  private double reached;

  @Override
  public Integer call() {
    if (name == null) {
      Objects.requireNonNull(options.command)
          .options()
          .forEach(option -> options.warnOfUnused("without a demo's name", option.longestName()));
      list();
      return 0;
    }
    List<String> known = Demos.all().stream().map(Demo::name).toList();
    String unknown = "no demo is called '" + name + "'; there are " + String.join(", ", known);
    Demo demo = Demos.find(name).orElseThrow(() -> new ModelException(unknown));
    if (!options.mechanisms.isEmpty()) {
      throw new ModelException("a demo uses its own mechanisms, so --mechanisms does not apply");
    }
    if (morphology == null) {
      options.warnOfUnused("without --morphology", "--swc-convention");
    }
    DemoOptions chosen =
        new DemoOptions(seed, quick, values(demo), options.backend, options.threads, shape());
    try (OutputFolder folder = OutputFolder.open(out)) {
      DemoRun run;
      try (TerminalProgress bar = new TerminalProgress(demo.name(), 1)) {
        run = DemoRun.of(demo, chosen, fraction -> advance(bar, fraction));
      }
      DemoFiles.write(demo, run, folder, !options.noSensitivities);
      folder.commit();
      TextTable table = new TextTable();
      run.describedMeasurements()
          .forEach(each -> table.row(each.key(), each.value(), each.unit(), each.description()));
      table.print(options.out());
    }
    options.out().println("The results are in " + out);
    return 0;
  }

  private void advance(TerminalProgress bar, double fraction) {
    bar.advance(fraction - reached);
    reached = fraction;
  }

  private void list() {
    TextTable table = new TextTable();
    for (Demo demo : Demos.all()) {
      table.row(demo.name(), demo.summary());
      List<String> settings =
          demo.settings().stream()
              .map(s -> (s.name() + "=" + NumberText.brief(s.value()) + " " + s.unit()).strip())
              .toList();
      if (!settings.isEmpty()) {
        table.row("", "  --set " + String.join(", ", settings));
      }
    }
    table.print(options.out());
  }

  private Optional<Morphology> shape() {
    MorphologyOptions reading = MorphologyOptions.defaults().withSwcConvention(convention);
    return Optional.ofNullable(morphology)
        .map(file -> MorphologyFiles.read(file, reading, options::warn));
  }

  /** A value is a number, with or without its setting's own unit. */
  private Map<String, Double> values(Demo demo) {
    Map<String, String> units = new LinkedHashMap<>();
    demo.settings().forEach(setting -> units.put(setting.name(), setting.unit()));
    Map<String, Double> values = new LinkedHashMap<>();
    options.values.forEach(
        (key, given) -> {
          String unit = Objects.requireNonNullElse(units.get(key.strip()), "");
          String text = given.strip();
          text = text.endsWith(unit) ? text.substring(0, text.length() - unit.length()) : text;
          try {
            values.put(key.strip(), new BigDecimal(text.strip()).doubleValue());
          } catch (NumberFormatException e) {
            throw new ModelException(
                "%s must be a number%s, not '%s'"
                    .formatted(key, unit.isEmpty() ? "" : " in " + unit, given));
          }
        });
    return values;
  }

  static final class ConventionName implements CommandLine.ITypeConverter<SwcConvention> {
    @Override
    public SwcConvention convert(String text) {
      return SharedOptions.choice(SwcConvention.class, text);
    }
  }
}
