package org.dualcable.solver.internal.error;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.support.NameList;

/** Turns the last two runs of a ladder into an estimate, and says why they differ if they do. */
final class LadderReport {
  /**
   * A tenth of the tolerance gives a fifth to a tenth of the error, so two runs differ by at least
   * 4 times the finer one's error. This leaves a margin, and makes {@link Miss#LIMIT} an error of
   * 1%.
   */
  private static final double DIFFERENCE_PER_ERROR = 3;

  /** Runs that differ by more are not yet converging, and the finer may be as wrong. */
  private static final double CONVERGING = 0.15;

  /**
   * No model that responds smoothly has its spike times' columns this far off on the first rung.
   */
  private static final double AMPLIFIED = 0.5;

  /**
   * A regular cell moves a spike at t by about t for each parameter's size. Chaos far exceeds it.
   */
  private static final double CHAOTIC = 1e3;

  private static final String TINY = "so the derivative holds only for tiny changes";

  private final RunDifference difference;
  private final ToleranceLadder.Ending ending;
  private final RunSettings kept;
  private final double firstSpikeError;

  LadderReport(
      RunDifference difference,
      ToleranceLadder.Ending ending,
      RunSettings kept,
      double firstSpikeError) {
    this.difference = difference;
    this.ending = ending;
    this.kept = kept;
    this.firstSpikeError = firstSpikeError;
  }

  ErrorEstimate estimate() {
    Map<String, ErrorEstimate.Errors> errors = new LinkedHashMap<>();
    difference.byParameter.forEach(
        (name, own) ->
            errors.put(
                name,
                new ErrorEstimate.Errors(
                    error(own.spikeTimes()), error(own.traces()), error(own.betweenSpikes()))));
    boolean isSettled = ending == ToleranceLadder.Ending.SETTLED;
    return new ErrorEstimate(
        kept.isAdaptive() ? kept.tolerance() : Double.NaN,
        kept.isAdaptive() ? Double.NaN : kept.dt(),
        errors,
        isSettled ? List.of() : List.of(warning()),
        isSettled ? notes() : List.of());
  }

  private static double error(Miss miss) {
    return miss.error() > CONVERGING ? miss.error() : miss.error() / DIFFERENCE_PER_ERROR;
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (kept.isAdaptive() && firstSpikeError > AMPLIFIED) {
      notes.add("this model amplifies small changes, " + TINY);
    }
    Miss traces = difference.worst(RunDifference.Misses::traces);
    if (traces.error() > Miss.LIMIT) {
      notes.add(
          "within a spike, a trace's sensitivity may be off by %s, since the spike is slightly early or late; finer steps mend that"
              .formatted(size(error(traces))));
    }
    return notes;
  }

  private String warning() {
    // On the last rung, the samples within spikes count too.
    Function<RunDifference.Misses, Miss> column =
        own ->
            ending == ToleranceLadder.Ending.LAST_RUNG
                ? own.decisive().and(own.traces())
                : own.decisive();
    List<String> names =
        difference.byParameter.entrySet().stream()
            .filter(entry -> !(column.apply(entry.getValue()).error() <= Miss.LIMIT))
            .map(Map.Entry::getKey)
            .toList();
    Miss worst = difference.worst(column);
    return "the sensitivities to %s have not settled from %s ms on, and may be off by %s: %s"
        .formatted(NameList.list(names), brief(worst.from(), 4), size(error(worst)), cause());
  }

  private String cause() {
    if (isChaotic()) {
      return "the model is chaotic, and each spike multiplies a small change, " + TINY;
    }
    Optional<String> brink =
        difference.pairing.firstUnpaired.map(
            spike ->
                "a spike of %s near %s ms is about to come or go, %s"
                    .formatted(spike.cell(), brief(spike.time(), 4), TINY));
    String last =
        kept.isAdaptive()
            ? String.format(Locale.ROOT, "tolerance of %.0e", kept.tolerance()).replace("e-0", "e-")
            : "dt of " + brief(kept.dt(), 5);
    return switch (ending) {
      case TOO_DEAR ->
          brink.map(text -> text + "; ").orElse("")
              + "a %s is too coarse, and a lower one takes long, but is used if you give it"
                  .formatted(last);
      case DIVERGED -> "the run diverges below a " + last;
      default ->
          brink.orElse(
              "even a %s is too loose, as where a spike is about to come or go, %s"
                  .formatted(last, TINY));
    };
  }

  /** Whether the spikes' response has grown far, and over many spikes, not at one. */
  private boolean isChaotic() {
    List<Spike> spikes = difference.finer.spikes();
    double peak = 1;
    double largestJump = 1;
    for (int i = 0; i < spikes.size(); i++) {
      double gain = 0;
      for (RunDerivative response : difference.responses) {
        gain = Math.max(gain, Math.abs(response.spikes[i]) / (1 + spikes.get(i).time()));
      }
      largestJump = Math.max(largestJump, gain / peak);
      peak = Math.max(peak, gain);
    }
    return peak > CHAOTIC && peak > largestJump * largestJump;
  }

  /** A relative error in words. */
  static String size(double error) {
    return error < 1 ? brief(100 * error, 2) + "%" : "their own size";
  }

  private static String brief(double number, int digits) {
    return Double.isFinite(number)
        ? new BigDecimal(number, new MathContext(digits)).stripTrailingZeros().toPlainString()
        : String.valueOf(number);
  }
}
