package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import org.dualcable.ad.CustomFunction;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The check must fail what is wrong, where tiny differences alone would pass it. */
class SensitivityCheckTest {
  private static final Cell BARE = Cell.of(Section.of("soma", 20, 20));

  /** Izhikevich's cell as a rule for a step, with its reset or with a mere clip. */
  static final class Stepped extends Mechanism {
    final Parameter drive = parameter("drive", 10, Unit.NONE);
    final State v = state("w");
    final State u = state("u");
    private final boolean resets;

    Stepped(boolean resets) {
      this.resets = resets;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T x = m.get(v);
      T rise = x.pow(2).mul(0.04).add(x.mul(5)).add(140).sub(m.get(u)).add(m.get(drive));
      T nextX = x.add(rise.mul(m.dt()));
      T nextU = m.get(u).add(x.mul(0.2).sub(m.get(u)).mul(m.dt()).mul(0.02));
      m.initial(v, m.constant(-65));
      m.initial(u, m.constant(-13));
      m.next(v, resets ? x.sub(30).select(m.constant(-65), nextX) : nextX.min(-50));
      m.next(u, resets ? x.sub(30).select(m.get(u).add(8), nextU) : nextU);
    }
  }

  /** A leak whose conductance goes through a function with a rule that may be wrong. */
  static final class Leak extends Mechanism {
    record Square(double factor) implements CustomFunction {
      @Override
      public double value(double... x) {
        return x[0] * x[0];
      }

      @Override
      public <T extends Real<T>> List<T> partials(List<T> x, T value) {
        return List.of(x.get(0).mul(factor));
      }
    }

    final Parameter root = parameter("root", 0.01, Unit.NONE);
    private final Square square;

    Leak(double factor) {
      square = new Square(factor);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(square.of(m.get(root)).mul(m.voltage().add(60)));
    }
  }

  /** A fast scheme, on which backward Euler's error is of the size of the response. */
  static final class Flicker extends Mechanism {
    final Parameter rate = parameter("rate", 30, Unit.PER_MS);
    final State closed = state("closed");
    final State open = state("open");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.initial(closed, m.constant(1));
      m.transition(closed, open, m.get(rate), m.get(rate).mul(0.1));
      m.ohmic(Ion.K, m.get(open).mul(1e-3));
    }
  }

  private static Model with(Mechanism mechanism, String probe) {
    Parameter first = mechanism.parameters().get(0);
    return Model.builder()
        .parameter("p", first.defaultValue())
        .cell(BARE.paint(Cell.ALL, Setup.of(mechanism).with(first.name(), named("p"))))
        .probe("y", "soma(0.5)." + probe)
        .build();
  }

  private static Model train(int compartments, double factor) {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20).withCompartments(compartments))
            .paint(Cell.ALL, Setup.of("hh").with("gnabar", named("gna")))
            .paint(Cell.ALL, Setup.of(new Leak(factor)).with("root", named("root")));
    return Model.builder()
        .parameter("gna", 0.12)
        .parameter("root", 0.01)
        .parameter("start", 5)
        .cell(cell)
        .place("soma(0.5)", Stimuli.step(5, 1000, Quantity.of(0.15)).with("start", named("start")))
        .probe("v", "soma(0.5).v")
        .build();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.025})
  void aResetWrittenAsASelectFailsThoughTinyDifferencesAgree(double dt) {
    SensitivityCheck check =
        SensitivityCheck.of(with(new Stepped(true), "stepped.u"), RunSettings.of(100, dt));
    assertThat(check.rows()).allMatch(SensitivityCheck.Row::passes);
    assertThat(check.faults())
        .singleElement()
        .asString()
        .contains("d(y)/d(p)", "stepped", "m.when");
    assertThat(check.passes()).isFalse();
  }

  @Test
  void aSelectThatOnlyBendsPasses() {
    assertThat(
            SensitivityCheck.of(with(new Stepped(false), "stepped.u"), RunSettings.of(100, 0.1))
                .passes())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, 2.3})
  void adaptiveStepsAreJudgedByTheConvergedModel(double factor) {
    SensitivityCheck check = SensitivityCheck.of(train(1, factor), RunSettings.adaptive(50));
    assertThat(check.rows()).hasSize(6).anyMatch(row -> row.probe().equals("spike times"));
    assertThat(check.rows())
        .allMatch(row -> row.passes() == (factor == 2 || !row.parameter().equals("root")));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"2, true", "2.3, true", "2.001, false"})
  void aLargeModelsSharedDifferenceHidesNoWrongColumn(double factor, boolean adaptive) {
    RunSettings settings = adaptive ? RunSettings.adaptive(300) : RunSettings.of(4000, 0.025);
    SensitivityCheck check = SensitivityCheck.of(train(301, factor), settings);
    assertThat(check.rows())
        .allMatch(row -> row.passes() == (factor == 2 || !row.parameter().equals("root")));
    assertThat(check.duration()).isLessThanOrEqualTo(300);
  }

  @Test
  void fixedStepsThatAreExactButFarFromTheModelAreWarnedOf() {
    Model model = with(new Flicker(), "flicker.open");
    SensitivityCheck coarse = SensitivityCheck.of(model, RunSettings.of(1, 0.05));
    assertThat(coarse.passes()).isTrue();
    assertThat(coarse.warnings()).singleElement().asString().contains("off the converged model");
    assertThat(SensitivityCheck.of(model, RunSettings.of(1, 0.001)).warnings()).isEmpty();
  }

  @Test
  void aTrainOnCoarseFixedStepsIsWarnedOfAndTheSlidingGridMendsIt() {
    RunSettings coarse = RunSettings.of(200, 0.1);
    assertThat(SensitivityCheck.of(train(1, 2), coarse).warnings())
        .anyMatch(warning -> warning.contains("not the model's") || warning.contains("converged"));
    RunSettings sliding = RunSettings.of(50, 0.005).withSlidingGrid(true);
    assertThat(SensitivityCheck.of(train(1, 2), sliding).rows())
        .allMatch(SensitivityCheck.Row::passes);
  }

  @Test
  void aMechanismIsJudgedAtTheModelsValues() {
    Model model = with(new Flicker(), "flicker.open").withValues(Map.of("p", -0.1));
    assertThat(SensitivityCheck.of(model, RunSettings.of(1, 0.05)).faults())
        .anyMatch(fault -> fault.contains("the rate from closed to open is negative"));
  }

  @Test
  void aCheckOfNothingButZerosSaysSo() {
    Model model = with(new Stepped(false), "v");
    assertThat(SensitivityCheck.of(model, RunSettings.of(1, 0.1)).warnings())
        .anyMatch(warning -> warning.startsWith("every sensitivity is 0"));
  }
}
