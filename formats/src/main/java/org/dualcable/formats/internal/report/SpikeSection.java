package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.internal.results.FitVerdict;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Target;

/** The data's and the model's spikes laid over each other, and their rate against the current. */
final class SpikeSection {
  /** A spike is drawn from this long before it crosses the threshold to this long after, ms. */
  private static final double BEFORE = 3;

  private static final double AFTER = 9;
  private static final int DRAWN = 10;

  /** A briefer step gives no rate, ms. */
  private static final double SHORTEST_STEP = 50;

  @SuppressWarnings("ArrayRecordComponent")
  private record Cutout(double[] times, double[] values) {
    double[] slopes() {
      int last = times.length - 1;
      return IntStream.rangeClosed(0, last)
          .mapToDouble(
              i -> {
                int before = Math.max(0, i - 1);
                int after = Math.min(last, i + 1);
                return (values[after] - values[before]) / (times[after] - times[before]);
              })
          .toArray();
    }
  }

  private record Rate(double current, double data, double model, boolean heldOut) {}

  private SpikeSection() {}

  static void addTo(Page page, List<Comparison> all, Map<FitSweep, StimulusTrace> stimuli) {
    Optional<String> probe =
        all.stream()
            .filter(each -> each.dataSpikes().length + each.modelSpikes().length > 0)
            .map(each -> each.target().probe())
            .findFirst();
    if (probe.isEmpty()) {
      return;
    }
    List<Comparison> targets =
        all.stream().filter(each -> each.target().probe().equals(probe.get())).toList();
    List<Chart> charts = new ArrayList<>(shapes("fitted", FitVerdict.ofKind(targets, false)));
    rates(targets, stimuli).ifPresent(charts::add);
    page.heading("Spikes at " + probe.get())
        .figures(charts)
        .figures(shapes("held out", FitVerdict.ofKind(targets, true)));
  }

  private static List<Chart> shapes(String kind, List<Comparison> targets) {
    List<Cutout> data = new ArrayList<>();
    List<Cutout> model = new ArrayList<>();
    for (Comparison each : targets) {
      cut(each.times(), each.data(), each.dataSpikes(), data);
      cut(each.times(), each.model(), each.modelSpikes(), model);
    }
    Chart overlay = small("Shape, " + kind, "time from the crossing (ms)", "v (mV)");
    Chart phase = small("Phase plot, " + kind, "v (mV)", "dv/dt (mV/ms)");
    draw("data", data, overlay, phase);
    draw("model", model, overlay, phase);
    return data.isEmpty() && model.isEmpty() ? List.of() : List.of(overlay, phase);
  }

  private static Chart small(String title, String xLabel, String yLabel) {
    return new Chart(title, xLabel, yLabel).size(340, 290);
  }

  private static void cut(double[] times, double[] values, double[] spikes, List<Cutout> into) {
    for (double spike : spikes) {
      int from = indexOf(times, spike - BEFORE);
      int to = indexOf(times, spike + AFTER);
      if (to - from > 2) {
        into.add(
            new Cutout(
                Arrays.stream(times, from, to).map(time -> time - spike).toArray(),
                Arrays.copyOfRange(values, from, to)));
      }
    }
  }

  private static int indexOf(double[] times, double time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found : -found - 1;
  }

  /** A few, spread evenly over all. */
  private static void draw(String name, List<Cutout> spikes, Chart overlay, Chart phase) {
    if (spikes.isEmpty()) {
      // An empty line takes the colour, so that the other keeps its own.
      List.of(overlay, phase).forEach(chart -> chart.line("", new double[0], new double[0]));
    }
    int count = Math.min(DRAWN, spikes.size());
    for (int i = 0; i < count; i++) {
      Cutout spike = spikes.get(i * spikes.size() / count);
      overlay.line(name, spike.times(), spike.values());
      phase.line(name, spike.values(), spike.slopes());
    }
  }

  private static Optional<Chart> rates(
      List<Comparison> targets, Map<FitSweep, StimulusTrace> stimuli) {
    List<Rate> rates = new ArrayList<>();
    for (Comparison each : targets) {
      Optional.ofNullable(stimuli.get(each.sweep()))
          .flatMap(StimulusTrace::firstStep)
          .filter(step -> step.duration() >= SHORTEST_STEP)
          .ifPresent(step -> rates.add(rate(each, step)));
    }
    if (rates.size() < 2) {
      return Optional.empty();
    }
    rates.sort(Comparator.comparingDouble(Rate::current));
    List<Rate> fitted = rates.stream().filter(each -> !each.heldOut()).toList();
    List<Rate> heldOut = rates.stream().filter(Rate::heldOut).toList();
    Chart chart =
        small("Rate against current", "step (nA)", "rate (Hz)")
            .points("data", column(fitted, Rate::current), column(fitted, Rate::data))
            .line("model", column(rates, Rate::current), column(rates, Rate::model));
    return Optional.of(
        heldOut.isEmpty()
            ? chart
            : chart.points(
                "held out", column(heldOut, Rate::current), column(heldOut, Rate::data)));
  }

  /** By the count during the step, or by the feature mean_frequency where there is no trace. */
  private static Rate rate(Comparison target, Target.Step step) {
    boolean heldOut = target.sweep().heldOut();
    double data = target.hasData() ? rate(target.dataSpikes(), step) : Double.NaN;
    return target.scores().stream()
        .filter(score -> !target.hasData() && score.name().equals("mean_frequency"))
        .map(score -> new Rate(step.amplitude(), score.mean(), score.model(), heldOut))
        .findFirst()
        .orElse(new Rate(step.amplitude(), data, rate(target.modelSpikes(), step), heldOut));
  }

  private static double rate(double[] spikes, Target.Step step) {
    double end = step.start() + step.duration();
    return Arrays.stream(spikes).filter(t -> t >= step.start() && t <= end).count()
        * 1000
        / step.duration();
  }

  private static double[] column(List<Rate> rates, ToDoubleFunction<Rate> part) {
    return rates.stream().mapToDouble(part).toArray();
  }
}
