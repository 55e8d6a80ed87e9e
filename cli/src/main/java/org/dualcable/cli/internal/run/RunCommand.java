package org.dualcable.cli.internal.run;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.cli.internal.options.ModelCommand;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.terminal.TerminalProgress;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.report.Overview;
import org.dualcable.formats.internal.report.Page;
import org.dualcable.formats.internal.report.RunReport;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.internal.results.TraceWriter;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.support.Parallel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code dualcable run}. The cluster module extends it. */
@Command(description = "Simulates a model, and writes its traces, spikes, summary and report.")
public class RunCommand extends ModelCommand {
  @Mixin public SharedOptions options = new SharedOptions();
  @Mixin public LiveRun live = new LiveRun();

  @Override
  public Integer call() {
    Set<Path> inputs = new HashSet<>();
    return InputFiles.noting(
        inputs,
        () ->
            options.withModel(model, file -> run(file, inputs), SharedOptions.Handles.HOMEOSTASIS));
  }

  private int run(ModelFile file, Set<Path> inputs) {
    long started = System.nanoTime();
    List<ModelFile.Sweep> sweeps = file.sweeps();
    double total = sweeps.stream().mapToDouble(sweep -> sweep.settings().duration()).sum();
    try (OutputFolder folder = OutputFolder.open(out)) {
      List<Overview> overviews;
      try (TerminalProgress progress = new TerminalProgress("run", total)) {
        overviews = runSweeps(file, folder, progress);
      }
      List<String> doubts = doubts(file, overviews);
      doubts.forEach(options::warn);
      List<String> warnings = Stream.concat(file.warnings().stream(), doubts.stream()).toList();
      double seconds = (System.nanoTime() - started) / 1e9;
      Map<String, String> tables = folder.checksums();
      folder.write(
          "summary.json",
          RunSummary.of(file, options, overviews)
              .put("warnings", warnings)
              .put("seconds", seconds)
              .put(EarlierResults.KEY, tables)
              .toString());
      folder.write("report.html", report(file, overviews, warnings).html());
      EarlierResults earlier = new EarlierResults(out);
      folder.commit();
      earlier.clear(tables.keySet(), inputs, options::warn);
      long spikes = overviews.stream().mapToLong(Overview::spikeCount).sum();
      options
          .out()
          .printf(
              Locale.ROOT,
              "Simulated %s ms in %.2f s, with %d spike%s. It took %d %s steps at %s degC. The results are in %s%n",
              NumberText.brief(overviews.stream().mapToDouble(Overview::span).sum()),
              seconds,
              spikes,
              spikes == 1 ? "" : "s",
              overviews.stream().mapToLong(Overview::steps).sum(),
              Double.isNaN(overviews.get(0).dt()) ? "adaptive" : "fixed",
              temperatures(file),
              out);
      printErrors(overviews);
    }
    return 0;
  }

  public List<Overview> runSweeps(ModelFile file, OutputFolder folder, TerminalProgress progress) {
    int count = file.sweeps().size();
    int each = Math.max(1, options.threads / count);
    return Parallel.map(count, options.threads, i -> runSweep(file, i, each, folder, progress));
  }

  public Overview runSweep(
      ModelFile file, int index, int threads, OutputFolder folder, TerminalProgress progress) {
    ModelFile.Sweep sweep = file.sweeps().get(index);
    RunSettings settings = options.apply(sweep.settings()).withThreads(threads);
    TraceWriter writer = new TraceWriter(folder, suffix(file, sweep));
    Overview overview = new Overview(settings.duration(), index < Overview.SWEEPS_DRAWN);
    try {
      Relay relay = new Relay(List.of(writer, overview), progress);
      LiveRun.Used used = live.run(sweep, settings, relay, folder, suffix(file, sweep));
      overview.noteAccuracy(used.settings(), used.estimate());
    } catch (DivergenceException fault) {
      throw new DivergenceException(RunDoubts.about(file, sweep, fault.getMessage()));
    }
    writer.finish();
    return overview;
  }

  private void printErrors(List<Overview> overviews) {
    List<ErrorEstimate> estimates =
        overviews.stream().flatMap(run -> run.estimate().stream()).toList();
    if (!estimates.isEmpty()) {
      options
          .out()
          .printf(
              Double.isNaN(estimates.get(0).dt())
                  ? "The sensitivities' estimated error is %s, at a tolerance of %s mV.%n"
                  : "The sensitivities' estimated error is %s, on steps of %s ms.%n",
              NumberText.percent(
                  estimates.stream().mapToDouble(ErrorEstimate::largest).max().orElseThrow()),
              NumberText.brief(
                  estimates.stream()
                      .mapToDouble(own -> Double.isNaN(own.dt()) ? own.tolerance() : own.dt())
                      .min()
                      .orElseThrow()));
      estimates.stream()
          .max(Comparator.comparingInt(estimate -> estimate.notes().size()))
          .orElseThrow()
          .notes()
          .forEach(note -> options.out().println("Note: " + note + "."));
    } else if (live.resume != null && !options.noSensitivities) {
      options.out().println("The error of a resumed run's sensitivities is not estimated.");
    }
  }

  private List<String> doubts(ModelFile file, List<Overview> overviews) {
    return RunDoubts.of(
        file,
        overviews.size(),
        i -> {
          ModelFile.Sweep sweep = file.sweeps().get(i);
          Overview run = overviews.get(i);
          return new RunDoubts.Finished(
              sweep, sweep.model(), options.apply(sweep.settings()), run.tally(), run.estimate());
        });
  }

  /** One, unless sweeps change it. */
  private static String temperatures(ModelFile file) {
    DoubleSummaryStatistics all =
        file.sweeps().stream()
            .mapToDouble(sweep -> RunSummary.temperature(sweep.model()))
            .summaryStatistics();
    return NumberText.brief(all.getMin())
        + (all.getMax() > all.getMin() ? " to " + NumberText.brief(all.getMax()) : "");
  }

  static String suffix(ModelFile file, ModelFile.Sweep sweep) {
    return file.sweeps().size() > 1 ? "-" + sweep.name() : "";
  }

  private Page report(ModelFile file, List<Overview> overviews, List<String> warnings) {
    Map<String, Overview> runs = new LinkedHashMap<>();
    for (ModelFile.Sweep sweep : file.sweeps()) {
      StringBuilder label = new StringBuilder(sweep.name());
      sweep
          .set()
          .forEach((name, value) -> label.append(", " + name + " = " + NumberText.brief(value)));
      runs.put(label.toString().replaceFirst(",", ":"), overviews.get(runs.size()));
    }
    Page page = new Page(title());
    if (!options.values.isEmpty()) {
      page.text("Set on the command line: " + options.values.toString().replaceAll("^.|.$", ""));
    }
    warnings.forEach(page::warning);
    ModelFile.Sweep first = file.sweeps().get(0);
    return RunReport.addTo(page, first.model(), first.settings(), runs, file)
        .listing("The model file", file.text());
  }

  /** The file's name with its folder's, since so many are called model.toml. */
  private String title() {
    Path whole = model.toAbsolutePath().normalize();
    return whole.subpath(Math.max(0, whole.getNameCount() - 2), whole.getNameCount()).toString();
  }
}
