package org.dualcable.formats.model.internal.builtin;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;
import org.dualcable.formats.internal.CurrentSteps;
import org.dualcable.formats.recording.Stimulus;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.SpikeShape;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;

/**
 * What can be read off a recording without a model, in mV, ms and MΩ. Where the recording does not
 * show something, it is that of a usual pyramidal cell.
 *
 * @param baseline the voltage before the steps, at the holding current in nA
 * @param electrode the resistance in series with the cell, which the bridge has not balanced
 * @param threshold the lowest, but for outliers
 * @param interval the median time between spikes
 */
record CellEstimate(
    double baseline,
    double holding,
    double electrode,
    double resistance,
    double timeConstant,
    double threshold,
    double thresholdRange,
    double peak,
    double halfWidth,
    double upstroke,
    double trough,
    double interval) {
  private static final double SPIKE_THRESHOLD = -10;

  /** A shorter step does not come near its steady state, ms. */
  private static final double SHORTEST_STEP = 50;

  /** The response to one step that caused no spike. */
  private record Charging(double resistance, double timeConstant, double deflection) {}

  /** A sweep with its ideal steps, and the current before them. */
  private record Stepped(Sweep data, List<Target.Step> steps, double holding) {
    static Stepped of(Sweep sweep) {
      Stimulus ideal = sweep.stimulus().orElseThrow().idealised();
      return new Stepped(sweep, CurrentSteps.of(ideal.times(), ideal.values()), ideal.values()[0]);
    }
  }

  /** From current-clamp sweeps that all have a stimulus. */
  static CellEstimate of(List<Sweep> sweeps) {
    List<Double> baselines = new ArrayList<>();
    List<Double> holdings = new ArrayList<>();
    List<Double> intervals = new ArrayList<>();
    List<Double> firingCurrents = new ArrayList<>();
    List<SpikeShape> shapes = new ArrayList<>();
    List<Charging> chargings = new ArrayList<>();
    List<Stepped> all = sweeps.stream().map(Stepped::of).toList();
    double electrode = electrode(all);
    for (Stepped sweep : all) {
      List<Target.Step> steps = sweep.steps;
      VoltageTrace trace = balanced(sweep, electrode);
      Response response = new Response(trace, trace.start(), trace.end(), SPIKE_THRESHOLD);
      double[] spikes = response.spikeTimes().stream().mapToDouble(Dual::value).toArray();
      double baseline =
          trace
              .mean(trace.start(), steps.isEmpty() ? trace.start() + 5 : steps.get(0).start())
              .value();
      baselines.add(baseline);
      holdings.add(sweep.holding);
      for (int i = 0; i < Math.min(spikes.length, SpikeShape.count(response)); i++) {
        shapes.add(SpikeShape.of(response, i));
        if (i > 0) {
          intervals.add(spikes[i] - spikes[i - 1]);
        }
      }
      // Only the first step is sure to begin at the baseline.
      for (Target.Step step : steps) {
        double end = Math.min(trace.end(), step.start() + step.duration());
        if (Arrays.stream(spikes).anyMatch(time -> time > step.start() && time < end)) {
          firingCurrents.add(step.amplitude());
        } else if (step.equals(steps.get(0)) && end - step.start() >= SHORTEST_STEP) {
          chargings.add(charging(trace, step, end, baseline));
        }
      }
    }
    double baseline = median(baselines, each -> each, -65);
    double threshold = percentile(shapes, each -> each.onset().value(), 5, -40);
    // Small deflections are mostly noise.
    double largest = chargings.stream().mapToDouble(Charging::deflection).max().orElse(0);
    chargings.removeIf(each -> each.deflection < largest / 3 || !(each.resistance > 0));
    double byRheobase =
        firingCurrents.stream()
            .filter(each -> each > 0)
            .min(Double::compare)
            .map(least -> Math.max(5, threshold - baseline) / least)
            .orElse(100.0);
    return new CellEstimate(
        baseline,
        median(holdings, each -> each, 0),
        electrode,
        median(chargings, Charging::resistance, byRheobase),
        Math.max(2, median(chargings, Charging::timeConstant, 15)),
        threshold,
        percentile(shapes, each -> each.onset().value(), 90, -35) - threshold,
        median(shapes, each -> each.peak().value(), 30),
        median(shapes, each -> each.halfWidth().value(), 1),
        median(shapes, each -> each.upstroke().value(), 200),
        median(shapes, each -> each.lowest().value(), -55),
        median(intervals, each -> each, 50));
  }

  /**
   * The voltage jumps by the current times this as a step begins. The jump is what is left when the
   * slope of the next 2 ms is followed back to the edge.
   */
  private static double electrode(List<Stepped> sweeps) {
    List<Double> jumps = new ArrayList<>();
    for (Stepped sweep : sweeps) {
      VoltageTrace trace = VoltageTrace.of(sweep.data.times(), sweep.data.values());
      for (Target.Step step : sweep.steps) {
        double edge = step.start();
        if (step.duration() > 3 && edge - 2 > trace.start() && edge + 3 < trace.end()) {
          double back =
              2 * trace.mean(edge + 0.5, edge + 1.5).value()
                  - trace.mean(edge + 1.5, edge + 2.5).value();
          jumps.add((back - trace.mean(edge - 2, edge).value()) / step.amplitude());
        }
      }
    }
    jumps.removeIf(jump -> !Double.isFinite(jump));
    return Math.max(0, median(jumps, each -> each, 0));
  }

  /** The membrane's own voltage during the steps. */
  private static VoltageTrace balanced(Stepped sweep, double electrode) {
    double[] times = sweep.data.times();
    double[] values = sweep.data.values();
    for (Target.Step step : sweep.steps) {
      for (int i = 0; i < times.length; i++) {
        boolean isOn = times[i] > step.start() && times[i] <= step.start() + step.duration();
        values[i] -= isOn ? electrode * step.amplitude() : 0;
      }
    }
    return VoltageTrace.of(times, values);
  }

  /** The time constant is when the voltage has gone 1 - 1/e of its way. */
  private static Charging charging(
      VoltageTrace trace, Target.Step step, double end, double baseline) {
    double deflection = trace.mean((step.start() + end) / 2, end).value() - baseline;
    double time = step.start();
    while (time < end
        && (trace.mean(time, time + 1).value() - baseline) / deflection < 1 - 1 / Math.E) {
      time += 0.5;
    }
    return new Charging(
        deflection / step.amplitude(), time + 0.5 - step.start(), Math.abs(deflection));
  }

  private static <T> double median(List<T> all, ToDoubleFunction<T> value, double otherwise) {
    return percentile(all, value, 50, otherwise);
  }

  private static <T> double percentile(
      List<T> all, ToDoubleFunction<T> value, double percent, double otherwise) {
    return all.isEmpty()
        ? otherwise
        : StatUtils.percentile(all.stream().mapToDouble(value).toArray(), percent);
  }
}
