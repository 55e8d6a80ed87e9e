package org.dualcable.cli.internal.export;

import java.util.LinkedHashMap;
import java.util.Map;
import org.dualcable.cli.internal.options.ModelCommand;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.export.GradientModel;
import org.dualcable.formats.export.Host;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.RunSettings;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code dualcable export}. */
@Command(description = "Writes a model and its sensitivity equations for NEURON or Arbor to run.")
public final class ExportCommand extends ModelCommand {
  @Option(
      names = "--to",
      required = true,
      paramLabel = "HOST",
      converter = HostName.class,
      description = "neuron or arbor.")
  Host host = Host.NEURON;

  @Mixin SharedOptions options = new SharedOptions();

  @Override
  public Integer call() {
    options.warnOfUnused("on an export, which the host runs", "--backend", "--threads");
    return options.withModel(model, this::export, SharedOptions.Handles.HOMEOSTASIS);
  }

  private int export(ModelFile file) {
    // A refusal comes before the folder is touched.
    Map<String, Map<String, String>> byFolder = new LinkedHashMap<>();
    for (ModelFile.Sweep sweep : file.sweeps()) {
      byFolder.put(
          file.sweeps().size() > 1 ? "sweep-" + sweep.name() + "/" : "",
          GradientModel.export(
              sweep.model(), options.apply(sweep.settings()), sweep.homeostasis(), host));
    }
    try (OutputFolder folder = OutputFolder.open(out)) {
      byFolder.forEach(
          (prefix, files) -> files.forEach((name, text) -> folder.write(prefix + name, text)));
      folder.commit();
    }
    describeSteps(file);
    for (String prefix : byFolder.keySet()) {
      options.out().println("Run it with: python " + out.resolve(prefix + "run.py"));
    }
    return 0;
  }

  private void describeSteps(ModelFile file) {
    RunSettings settings = file.settings();
    if (settings.isAdaptive()) {
      options.warn(
          "%s: the host cannot take adaptive steps, so the export takes backward Euler steps of %s ms; choose another with --set run.dt=..."
              .formatted(file.path(), NumberText.brief(settings.dt())));
    } else if (settings.slidingGrid()) {
      options.warn(file.path() + ": the host's grid cannot slide, so sliding_grid is not used");
    }
    if (!options.noSensitivities && !file.model().parameters().isEmpty()) {
      options
          .out()
          .println(
              "The exported sensitivities are the exact derivative of fixed steps. On a train of spikes that can be far from the model's; compare with run on adaptive steps.");
    }
  }

  static final class HostName implements CommandLine.ITypeConverter<Host> {
    @Override
    public Host convert(String text) {
      return SharedOptions.choice(Host.class, text);
    }
  }
}
