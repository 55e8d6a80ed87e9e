package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.fit.SummaryCurve.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Curves of a sodium channel, against the same measures of its closed form. */
class SummaryCurveTest {
  private static final List<String> NAMES =
      List.of("gbar", "m_half", "m_tau_open", "h_half", "h_tau_open", "h_tau_close");
  private static final double[] VALUES = {0.04, -38, 0.3, -62, 8, 0.9};
  private static final double[] VOLTS = {-40, -20, 10};
  private static final double[] GAPS = {2, 10};
  private static final Command STEP = Command.EMPTY.then(Quantity.of(10), named("x"));

  private interface Measure {
    double of(ClosedForm channel, double x);
  }

  /** The gates at the start of a segment, for some values of the parameters. */
  @SuppressWarnings("ArrayRecordComponent")
  private record ClosedForm(double[] p, double m, double h) {
    static ClosedForm held(double... p) {
      return new ClosedForm(p, 0, 0).after(1e9, -110);
    }

    ClosedForm after(double t, double v) {
      return new ClosedForm(
          p, gate(m, t, (v - p[1]) / 5, p[2], 0.1), gate(h, t, (v - p[3]) / -4, p[4], p[5]));
    }

    static double gate(double from, double t, double reduced, double open, double close) {
      double steady = 1 / (1 + Math.exp(-reduced));
      return steady + (from - steady) * Math.exp(-t * (steady / open + (1 - steady) / close));
    }

    double current(double t, double v) {
      ClosedForm now = after(t, v);
      return p[0] * Math.pow(now.m, 3) * now.h * (v - 50);
    }

    double peakTime(double v) {
      return least(t -> current(t, v), 0, 2);
    }

    double peak(double v) {
      return current(peakTime(v), v);
    }

    double tau(double from, double to, double v, double power) {
      DoubleBinaryOperator shape =
          (t, u) -> Math.pow(1 - Math.exp(-(t - from) / Math.exp(u)), power);
      DoubleUnaryOperator squares =
          u -> {
            SimpleRegression line = new SimpleRegression();
            for (double t = from + (to - from) / 2000; t < to; t += (to - from) / 1000) {
              line.addData(shape.applyAsDouble(t, u), current(t, v));
            }
            return line.getSumSquaredErrors();
          };
      return Math.exp(least(squares, -4, 2));
    }
  }

  private static double least(DoubleUnaryOperator function, double from, double to) {
    return new BrentOptimizer(1e-12, 1e-12)
        .optimize(
            new MaxEval(500),
            new UnivariateObjectiveFunction(function::applyAsDouble),
            GoalType.MINIMIZE,
            new SearchInterval(from, to))
        .getPoint();
  }

  @SuppressWarnings("ArrayRecordComponent")
  record Case(String name, SummaryCurve curve, Command command, double[] x, Measure measure) {
    @Override
    public String toString() {
      return name;
    }
  }

  private static SummaryCurve curve(Kind kind, int segment) {
    return SummaryCurve.of(kind, "x").inSegment(segment);
  }

  static Stream<Case> cases() {
    Command twice = Command.EMPTY.then(10, 0).then(named("x"), Quantity.of(-110)).then(5, 0);
    Command prepulse = Command.EMPTY.then(Quantity.of(50), named("x").sub(40)).then(5, 0);
    return Stream.of(
        new Case("peak", curve(Kind.PEAK, 1), STEP, VOLTS, ClosedForm::peak),
        new Case("minimum", curve(Kind.MINIMUM, 1), STEP, VOLTS, ClosedForm::peak),
        new Case(
            "maximum",
            curve(Kind.MAXIMUM, 1).withWindow(2, 4),
            STEP,
            VOLTS,
            (c, v) -> c.current(4, v)),
        new Case(
            "steady",
            curve(Kind.STEADY, 1),
            Command.EMPTY.then(Quantity.of(3), named("x")),
            VOLTS,
            (c, v) -> c.current(3, v)),
        new Case(
            "mean",
            curve(Kind.STEADY, 1).withWindow(2, 2.2),
            STEP,
            VOLTS,
            (c, v) -> (c.current(2, v) + 4 * c.current(2.1, v) + c.current(2.2, v)) / 6),
        new Case(
            "activation",
            curve(Kind.PEAK, 1).overDrivingForce(Quantity.of(50)).normalised(),
            STEP,
            VOLTS,
            (c, v) -> c.peak(v) / (v - 50) / (c.peak(10) / -40)),
        new Case(
            "inactivation",
            curve(Kind.PEAK, 2).normalised(),
            prepulse,
            new double[] {-50, -25, -15},
            (c, v) -> c.after(50, v - 40).peak(0) / c.after(50, -90).peak(0)),
        new Case(
            "recovery",
            curve(Kind.PEAK, 3).relativeTo(1),
            twice,
            GAPS,
            (c, gap) -> c.after(10, 0).after(gap, -110).peak(0) / c.peak(0)),
        new Case(
            "decay", curve(Kind.DECAY, 1), STEP, VOLTS, (c, v) -> c.tau(c.peakTime(v), 10, v, 1)),
        new Case(
            "rise",
            curve(Kind.RISE, 1).withPower(3),
            STEP,
            VOLTS,
            (c, v) -> c.tau(0, c.peakTime(v), v, 3)));
  }

  private static FitProblem problem(SummaryCurve curve, Command command, double[] x) {
    Setup channel = Setup.of("boltzmann_na").with("s_half", 1000);
    Model.Builder builder = Model.builder().constant("x", 1);
    for (int i = 0; i < VALUES.length; i++) {
      builder.parameter(NAMES.get(i), VALUES[i]);
      channel = channel.with(NAMES.get(i), named(NAMES.get(i)));
    }
    Model model = builder.patch(PatchClamp.of(channel).withHolding(-110)).build();
    double[] ones = Arrays.stream(x).map(any -> 1).toArray();
    FitSweep sweep =
        FitSweep.of("curve", Target.ofCurve("i", curve, x, ones, ones)).withCommand(command);
    return FitProblem.of(model, RunSettings.adaptive(100).withTolerance(1e-5), List.of(sweep));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aCurveAndItsSlopesAreThoseOfTheClosedForm(Case each) {
    Objective objective = Objective.of(problem(each.curve, each.command, each.x));
    double[] model = objective.compare(VALUES).get(0).model();
    double[][] slopes = objective.residuals(VALUES).jacobian();
    for (int point = 0; point < model.length; point++) {
      double x = each.x[point];
      double wanted = each.measure.of(ClosedForm.held(VALUES), x);
      assertThat(model[point]).as("at %s", x).isCloseTo(wanted, within(1e-3 * Math.abs(wanted)));
      for (int i = 0; i < VALUES.length; i++) {
        // A change of 1%, or of 0.1 mV.
        double change = VALUES[i] < 0 ? 0.1 : 0.01 * VALUES[i];
        double[] up = VALUES.clone();
        double[] down = VALUES.clone();
        up[i] += change;
        down[i] -= change;
        double rise =
            (each.measure.of(ClosedForm.held(up), x) - each.measure.of(ClosedForm.held(down), x))
                / 2;
        assertThat(slopes[point][i] * Math.sqrt(model.length) * change)
            .as("by %s at %s", NAMES.get(i), x)
            .isCloseTo(rise, within(0.01 * Math.abs(rise) + 2e-5 * Math.abs(wanted)));
      }
    }
  }

  @Test
  void whatCannotBeMeasuredIsRefused() {
    assertThatThrownBy(() -> problem(curve(Kind.PEAK, 2), STEP, VOLTS))
        .hasMessageContaining("no segment 2");
    assertThatThrownBy(() -> problem(curve(Kind.PEAK, 1).withWindow(5, 11), STEP, VOLTS))
        .hasMessageContaining("too short");
    assertThatThrownBy(
            () -> problem(curve(Kind.PEAK, 1).overDrivingForce(Quantity.of(10)), STEP, VOLTS))
        .hasMessageContaining("no driving force");
    assertThatThrownBy(() -> problem(curve(Kind.PEAK, 1).relativeTo(1), STEP, VOLTS))
        .hasMessageContaining("relative to another");
    Command moving = Command.EMPTY.then(named("h_tau_open"), named("x"));
    assertThatThrownBy(() -> problem(curve(Kind.PEAK, 1), moving, VOLTS))
        .hasMessageContaining("parameter h_tau_open");
  }
}
