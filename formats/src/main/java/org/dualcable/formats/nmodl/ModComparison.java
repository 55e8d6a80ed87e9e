package org.dualcable.formats.nmodl;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.mechanism.ModLibrary;
import org.dualcable.formats.nmodl.internal.syntax.ModFolder;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;

/** How one NMODL file compares with NEURON under a voltage clamp. */
public final class ModComparison {

  /** The relative error up to which a file matches. */
  public static final double TOLERANCE = 0.01;

  private final Path file;
  private final Outcome outcome;
  private final double error;
  private final String detail;

  private ModComparison(Path file, Outcome outcome, double error, String detail) {
    this.file = file;
    this.outcome = outcome;
    this.error = error;
    this.detail = detail;
  }

  /** The file that was compared. */
  public Path file() {
    return file;
  }

  /** What became of it. */
  public Outcome outcome() {
    return outcome;
  }

  /**
   * The largest difference in the clamp current or any STATE, relative to that trace's peak in
   * NEURON; NaN where there was no comparison.
   */
  public double error() {
    return error;
  }

  /** The trace that differs most, or why there was no comparison. */
  public String detail() {
    return detail;
  }

  @Override
  public String toString() {
    return "%s: %s, error %s, %s".formatted(file, outcome, error, detail);
  }

  /** What became of a file. */
  public enum Outcome {
    MATCHES,
    DIFFERS,
    /** dualcable does not load it. */
    REFUSED,
    /** dualcable loads it, but NEURON could not compile or run it. */
    NEURON_FAILED
  }

  /**
   * Compares each {@code .mod} file in a folder.
   *
   * @param python an interpreter that has NEURON, whose {@code nrnivmodl} needs a C++ compiler
   * @param workspace a folder for NEURON's build, which a later call uses again
   */
  public static List<ModComparison> of(Path folder, String python, Path workspace)
      throws IOException, InterruptedException {
    List<ModComparison> results = new ArrayList<>();
    ModLibrary library = new ModLibrary(ModFolder.filesIn(folder));
    for (ModLibrary.Refused refused : library.refused) {
      String reason = String.valueOf(refused.reason().getMessage());
      results.add(new ModComparison(refused.file(), Outcome.REFUSED, Double.NaN, reason));
    }
    List<LoadedFile> loaded = library.loaded;
    NeuronWorkspace neuron = new NeuronWorkspace(python, workspace);
    List<ClampProtocol> protocols = loaded.stream().map(ClampProtocol::new).toList();
    List<String> names = new ArrayList<>();
    for (int i = 0; i < loaded.size(); i++) {
      names.add(neuron.add(loaded.get(i)));
      for (Map.Entry<String, String> driver : protocols.get(i).drivers().entrySet()) {
        neuron.add(driver.getKey(), driver.getValue());
      }
    }
    neuron.build(folder);
    for (int i = 0; i < loaded.size(); i++) {
      results.add(compare(loaded.get(i).declared.file, protocols.get(i), neuron, names.get(i)));
    }
    results.sort(Comparator.comparing(ModComparison::file));
    return results;
  }

  private static ModComparison compare(
      Path file, ClampProtocol protocol, NeuronWorkspace neuron, String name)
      throws IOException, InterruptedException {
    ModComparison result = attempt(file, protocol, neuron, name, 0);
    if (result.outcome == Outcome.NEURON_FAILED && protocol.fillZeros()) {
      result = attempt(file, protocol, neuron, name, 0);
    }
    for (int finer : new int[] {100, 1000}) {
      if (result.outcome == Outcome.DIFFERS && protocol.switchesInTime()) {
        String steps = String.format(Locale.ROOT, ", on steps of %.3g ms", protocol.refine(finer));
        ModComparison again = attempt(file, protocol, neuron, name, 1);
        result = new ModComparison(file, again.outcome, again.error, again.detail + steps);
      }
    }
    return result;
  }

  /** {@code slack} is the number of samples by which a trace may lead or lag. */
  private static ModComparison attempt(
      Path file, ClampProtocol protocol, NeuronWorkspace neuron, String name, int slack)
      throws IOException, InterruptedException {
    Map<String, double[]> ours = Map.of();
    String ourFailure = "";
    try {
      ours = protocol.run(neuron.sources());
    } catch (ModelException | DivergenceException e) {
      ourFailure = String.valueOf(e.getMessage());
    }
    Optional<String> failure = neuron.run(protocol.job(name));
    if (failure.isPresent()) {
      return new ModComparison(file, Outcome.NEURON_FAILED, Double.NaN, failure.get());
    }
    ModComparison worst = new ModComparison(file, Outcome.MATCHES, 0, ClampProtocol.CURRENT);
    for (Map.Entry<String, double[]> theirs : protocol.traces(neuron.columns()).entrySet()) {
      String trace = theirs.getKey();
      double[] own = ours.get(trace);
      if (own == null) {
        return new ModComparison(file, Outcome.DIFFERS, Double.NaN, ourFailure);
      }
      double error = error(own, theirs.getValue(), ClampProtocol.resolution(trace), slack);
      if (Double.compare(error, worst.error) > 0) {
        worst =
            new ModComparison(
                file, error <= TOLERANCE ? Outcome.MATCHES : Outcome.DIFFERS, error, trace);
      }
    }
    return worst;
  }

  private static double error(double[] ours, double[] theirs, double resolution, int slack) {
    double peak = resolution;
    double difference = 0;
    for (int i = 0; i < ours.length; i++) {
      peak = Math.max(peak, Math.abs(theirs[i]));
      difference =
          Math.max(
              difference,
              Math.min(outside(ours[i], theirs, i, slack), outside(theirs[i], ours, i, slack)));
    }
    return difference / peak;
  }

  /** How far a value lies outside the range of a trace around a sample. */
  private static double outside(double value, double[] trace, int sample, int slack) {
    DoubleSummaryStatistics near =
        Arrays.stream(
                trace, Math.max(0, sample - slack), Math.min(trace.length, sample + slack + 1))
            .summaryStatistics();
    return Math.max(0, Math.max(near.getMin() - value, value - near.getMax()));
  }
}
