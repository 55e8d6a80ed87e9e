package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Spike;
import org.dualcable.tuning.fit.SolvedCurrent;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.jspecify.annotations.Nullable;

/** Finds one holding or threshold current of a model, at its present values. */
final class CurrentSearch {
  /** The first step away from the guess, and how far the search goes without bounds, nA. */
  private static final double FIRST_STEP = 0.05;

  private static final double REACH = 200;

  /** A threshold is bisected to this fraction of itself. */
  private static final double ACCURACY = 1e-4;

  /** Below this a threshold is as good as none, nA. */
  private static final double TINY = 1e-7;

  /** A holding potential is met to this, mV. */
  private static final double VOLTAGE_ACCURACY = 1e-4;

  /** A held cell that rises through this has fired, mV. */
  private static final double SPIKE = -10;

  /** A spike that the step has set off may come this long after its end, ms. */
  private static final double LATE = 10;

  /** How often the voltage is looked at, ms. */
  private static final double INTERVAL = 0.1;

  /**
   * How a run ended: at the first spike that counts, or else at its end.
   *
   * @param slopes of what must not change: the voltage just then, or the time of a threshold event
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Outcome(boolean fired, double voltage, double[] slopes) {}

  private final SolvedCurrent current;
  private final Simulation plain;
  private final @Nullable String eventCell;
  private final String name;
  private final double low;
  private final double high;
  private final double guess;

  /** Spikes count between these times, ms. */
  private final double from;

  private final double to;

  /** With a simulation without sensitivities, and the probe's cell if it has threshold events. */
  CurrentSearch(SolvedCurrent current, Simulation plain, Model model, @Nullable String eventCell) {
    this.current = current;
    this.plain = plain;
    this.eventCell = eventCell;
    name = current.constant();
    low = Math.max(current.bounds().min(), current.isThreshold() ? 0 : -REACH);
    high = Double.isFinite(current.bounds().max()) ? current.bounds().max() : low + 2 * REACH;
    guess = Math.max(low, Math.min(high, model.value(name)));
    double duration = plain.settings().duration();
    List<Model.Placement> steps =
        model.placements().stream()
            .filter(
                each ->
                    Protocol.get(each, "amplitude").names().contains(name)
                        && each.setup().mechanism().name().equals("step"))
            .toList();
    if (current.isThreshold()) {
      from = steps.stream().mapToDouble(each -> value(each, "start")).min().orElse(0);
      to =
          Math.min(
              duration,
              steps.stream()
                  .mapToDouble(each -> value(each, "start") + value(each, "duration") + LATE)
                  .max()
                  .orElse(duration));
    } else {
      // Switching the current on may set off a spike or two, after which the cell is held.
      from = duration / 2;
      to = duration;
    }
    if (from >= to) {
      throw new ModelException(
          current,
          "the step of %s lasts for no time of its runs, which end at %s ms; give it a duration"
              .formatted(name, duration));
    }
  }

  /** Throws {@link DivergenceException}, with the cause, if no current will do. */
  double find() {
    return current.isThreshold() ? threshold() : holding();
  }

  /** dI/dp, from a simulation whose last parameter is added to the current. */
  double[] slopes(Simulation differentiated, double level) {
    double[] slopes = run(differentiated, level).slopes;
    int count = slopes.length - 1;
    double[] own = ArrayMath.times(-1 / slopes[count], Arrays.copyOf(slopes, count));
    if (!Double.isFinite(ArrayMath.norm(own))) {
      throw new DivergenceException("the slopes of " + name + " are not finite");
    }
    return own;
  }

  /** The least current that is known to fire. */
  private double threshold() {
    if (run(plain, low).fired) {
      throw new DivergenceException(
          "%s fires during the step with %s = %s nA already, so it has no threshold above that"
              .formatted(current.probe(), name, low));
    }
    double weak = low;
    // From below: far above its threshold a cell may be blocked, or the run may diverge.
    double strong = Math.min(high, low + FIRST_STEP);
    while (!run(plain, strong).fired) {
      if (strong >= high) {
        throw unreached("makes %s fire between %s and %s ms".formatted(current.probe(), from, to));
      }
      weak = strong;
      strong = Math.min(high, low + 2 * (strong - low));
    }
    while (strong - weak > ACCURACY * Math.max(TINY, strong)) {
      double middle = (weak + strong) / 2;
      if (run(plain, middle).fired) {
        strong = middle;
      } else {
        weak = middle;
      }
    }
    return strong;
  }

  private double holding() {
    Map<Double, Outcome> known = new HashMap<>();
    UnivariateFunction excess =
        level -> {
          Outcome outcome = known.computeIfAbsent(level, at -> run(plain, at));
          double above = outcome.voltage - current.voltage();
          return outcome.fired ? Math.max(1, above) : above;
        };
    boolean down = excess.value(guess) >= 0;
    double here = guess;
    double next = guess;
    for (double step = Math.max(FIRST_STEP, Math.abs(guess) / 4);
        (excess.value(next) >= 0) == down;
        step *= 2) {
      if (next == (down ? low : high)) {
        throw unreached("holds %s at %s mV".formatted(current.probe(), current.voltage()));
      }
      here = next;
      next = down ? Math.max(low, here - step) : Math.min(high, here + step);
    }
    double found =
        new BrentSolver(1e-9, 1e-9, VOLTAGE_ACCURACY)
            .solve(500, excess, Math.min(here, next), Math.max(here, next));
    if (Math.abs(excess.value(found)) > 1000 * VOLTAGE_ACCURACY) {
      String cause =
          known.values().stream().anyMatch(Outcome::fired)
              ? "the cell fires before %s holds it at %s mV".formatted(name, current.voltage())
              : "the voltage jumps past %s mV as %s changes".formatted(current.voltage(), name);
      throw new DivergenceException(cause);
    }
    return found;
  }

  private DivergenceException unreached(String aim) {
    return run(plain, low + FIRST_STEP).voltage == run(plain, low).voltage
        ? new DivergenceException(
            "%s has no effect on %s; does its 'set' switch its stimulus on?"
                .formatted(name, current.probe()))
        : new DivergenceException(
            "no value of %s from %s to %s nA %s".formatted(name, low, high, aim));
  }

  private Outcome run(Simulation simulation, double level) {
    List<Spike> events = new ArrayList<>();
    simulation.onSpike(
        spike -> {
          if (spike.cell().equals(eventCell) && spike.time() >= from && spike.time() <= to) {
            events.add(spike);
          }
        });
    simulation.set(name, level);
    simulation.reseed(simulation.settings().seed());
    simulation.restart();
    Sampler sampler = new Sampler(simulation, List.of(simulation.probe(current.probe())));
    double spike =
        current.isThreshold() ? current.voltage() : Math.max(SPIKE, current.voltage() + 10);
    boolean hasRisen = false;
    sampler.sampleAt(Math.max(0, from));
    for (double time = Math.max(0, from); time < to && !hasRisen && events.isEmpty(); ) {
      boolean wasBelow = sampler.value(0) < spike;
      time = Math.min(to, time + INTERVAL);
      sampler.sampleAt(time);
      hasRisen = eventCell == null && wasBelow && sampler.value(0) >= spike;
    }
    double[] slopes = new double[simulation.parameters().size()];
    Arrays.setAll(
        slopes,
        i -> events.isEmpty() ? sampler.sensitivity(0, i) : events.get(0).sensitivities()[i]);
    return new Outcome(hasRisen || !events.isEmpty(), sampler.value(0), slopes);
  }

  private double value(Model.Placement step, String parameter) {
    return Protocol.get(step, parameter).value(plain::value);
  }
}
