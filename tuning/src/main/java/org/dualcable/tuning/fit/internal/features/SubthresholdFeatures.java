package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.Need.CURRENT;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.Need.TIME_AFTER;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.Need.TIME_BEFORE;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.DEFLECTION;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.RATIO;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.RESISTANCE;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.VOLTAGE;

import java.util.List;
import org.dualcable.ad.Dual;

/** eFEL's features of the levels before, during and after a step. */
final class SubthresholdFeatures {
  private SubthresholdFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        one("voltage_base", VOLTAGE, SubthresholdFeatures::base).needing(TIME_BEFORE),
        one("steady_state_voltage_stimend", VOLTAGE, SubthresholdFeatures::steady),
        one("steady_state_hyper", VOLTAGE, r -> beforeEnd(r, r.grid().indexAt(r.end) - 5, 30)),
        one(
                "steady_state_voltage",
                VOLTAGE,
                r -> mean(r, r.grid().indexAfter(r.end), r.grid().size, r.offset, r.zero))
            .needing(TIME_AFTER),
        one("voltage_after_stim", VOLTAGE, SubthresholdFeatures::afterwards).needing(TIME_AFTER),
        one("minimum_voltage", VOLTAGE, r -> extreme(r, -1)),
        one("maximum_voltage", VOLTAGE, r -> extreme(r, 1)),
        one("maximum_voltage_from_voltagebase", VOLTAGE, r -> extreme(r, 1).sub(base(r)))
            .needing(TIME_BEFORE),
        one("voltage_deflection", DEFLECTION, SubthresholdFeatures::lateDeflection)
            .needing(TIME_BEFORE, TIME_AFTER),
        one("voltage_deflection_begin", DEFLECTION, SubthresholdFeatures::earlyDeflection)
            .needing(TIME_BEFORE),
        one("voltage_deflection_vb_ssse", DEFLECTION, SubthresholdFeatures::deflection)
            .needing(TIME_BEFORE),
        one("ohmic_input_resistance", RESISTANCE, r -> lateDeflection(r).div(r.current))
            .needing(TIME_BEFORE, TIME_AFTER, CURRENT),
        one("ohmic_input_resistance_vb_ssse", RESISTANCE, r -> deflection(r).div(r.current))
            .needing(TIME_BEFORE, CURRENT),
        one("sag_amplitude", DEFLECTION, SubthresholdFeatures::sag).needing(TIME_BEFORE),
        one("sag_ratio1", RATIO, r -> sag(r).div(base(r).sub(extreme(r, -1)))).needing(TIME_BEFORE),
        one("sag_ratio2", RATIO, r -> deflection(r).div(extreme(r, -1).sub(base(r))))
            .needing(TIME_BEFORE),
        one("time_constant", TIME, TimeConstant::of),
        one("decay_time_constant_after_stim", TIME, SubthresholdFeatures::decay)
            .needing(TIME_AFTER));
  }

  static List<Dual> fromBase(Response response, List<Dual> voltages) {
    Dual base = base(response);
    return Duals.map(voltages, each -> each.sub(base));
  }

  /** The mean over a part, by default the last tenth, of the time before the stimulus. */
  private static Dual base(Response response) {
    SampleGrid grid = response.grid();
    Dual first = response.onset.mul(response.get(Setting.BASE_FROM));
    Dual last = response.onset.mul(response.get(Setting.BASE_TO));
    int to = response.start > 0 ? grid.indexAt(last.value() + 1e-10) : 0;
    return mean(response, grid.indexAt(first.value()), to, first, last);
  }

  /** The mean over the stimulus's last tenth. */
  private static Dual steady(Response response) {
    SampleGrid grid = response.grid();
    double from = response.end - 0.1 * (response.end - response.start);
    return mean(
        response,
        grid.indexAt(from),
        grid.indexAt(response.end),
        response.timeAt(0.9),
        response.offset);
  }

  /** The mean over the middle half of the time after the stimulus. */
  private static Dual afterwards(Response response) {
    SampleGrid grid = response.grid();
    double left = grid.times[grid.size - 1] - response.end;
    int to = Math.min(grid.size, grid.indexAfter(response.end + 0.75 * left) + 1);
    return mean(
        response,
        grid.indexAt(response.end + 0.25 * left),
        to,
        response.offset.mul(0.75),
        response.offset.mul(0.25));
  }

  private static Dual deflection(Response response) {
    return steady(response).sub(base(response));
  }

  /** From 1 to 0.5 ms before the stimulus ends, less all the time before it. */
  private static Dual lateDeflection(Response response) {
    int end = response.grid().indexAfter(response.end);
    return beforeEnd(response, end < response.grid().size ? end - 5 : 0, 5).sub(rest(response));
  }

  /** From 5 to 15% of the stimulus, less all the time before it. */
  private static Dual earlyDeflection(Response response) {
    SampleGrid grid = response.grid();
    double from = response.start + (response.end - response.start) * 0.05;
    double to = from + (response.end - response.start) * 0.1;
    return mean(
            response,
            grid.indexAfter(from),
            grid.indexAfter(to),
            response.timeAt(0.05),
            response.timeAt(0.15))
        .sub(rest(response));
  }

  private static Dual rest(Response response) {
    return mean(
        response, 0, response.grid().indexAt(response.start), response.zero, response.onset);
  }

  /** Only a step that hyperpolarises has one. */
  private static Dual sag(Response response) {
    Dual deflection = deflection(response);
    if (deflection.value() > 0) {
      throw new MissingFeature(Excitability.fraction(deflection, 10));
    }
    return steady(response).sub(extreme(response, -1));
  }

  /** Of log |v - v(start)| against time, from 1 to 10 ms after the stimulus. */
  private static Dual decay(Response response) {
    SampleGrid grid = response.grid();
    int from = grid.indexAt(response.end + 1);
    int to = grid.indexAt(response.end + 10);
    if (to - from < 2) {
      throw outside(response);
    }
    Dual origin = grid.moving(grid.indexAt(response.start), response.onset);
    return Duals.regression(
            Duals.range(from, to, i -> response.zero.constant(grid.times[i])),
            Duals.range(from, to, i -> grid.moving(i, response.offset).sub(origin).abs().log()))
        .abs()
        .divInto(1);
  }

  private static Dual extreme(Response response, int sign) {
    SampleGrid grid = response.grid();
    int from = grid.indexAt(response.start);
    if (from >= grid.size) {
      throw outside(response);
    }
    int to = Math.min(grid.size - 1, grid.indexAt(response.end));
    int sample = grid.extremeSample(from, to, sign);
    Dual found =
        sample == from || sample == to - 1
            ? grid.moving(sample, sample == from ? response.onset : response.offset)
            : grid.turn(sample).voltage();
    // Which of a model's spikes has the highest sample depends on where the grid happens to fall.
    return response.spikes().peaks.stream()
        .filter(peak -> sign > 0 && peak.sample() >= from && peak.sample() < to)
        .map(Landmark::voltage)
        .reduce(found, Dual::max);
  }

  private static Dual beforeEnd(Response response, int end, int samples) {
    return mean(response, end - samples, end, response.offset, response.offset);
  }

  /** Over the samples in [from, to), whose ends move as two times do. */
  private static Dual mean(Response response, int from, int to, Dual first, Dual last) {
    return response.grid().meanMoving(from, to, first, last).orElseThrow(() -> outside(response));
  }

  /** The trace does not cover the feature's time, and no parameter can change that. */
  static MissingFeature outside(Response response) {
    return new MissingFeature(response.zero.constant(1));
  }
}
