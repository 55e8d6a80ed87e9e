package org.dualcable.formats.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.export.Cases.Case;
import org.dualcable.formats.export.Statements.Assignment;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GradientModelTest {
  private static final RunSettings SHORT = RunSettings.of(1, 0.025);
  private static final Place NEAR = Place.parse("soma(0)");
  private static final Place FAR = Place.parse("soma(1)");

  static final class Saturating extends PointMechanism {
    final State g = state("g");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.onSpike(g, m.get(g).add(m.get(g).subFrom(1).mul(m.weight())));
    }
  }

  private static Model.Builder passive() {
    return Model.builder()
        .parameter("cm", 1)
        .cell(
            Cell.of(Section.of("soma", 100, 2).withCompartments(2))
                .withCm(named("cm"))
                .paint(Cell.ALL, Setup.of("pas")));
  }

  private static Map<String, String> export(Case tried, Host host) {
    return GradientModel.export(tried.model(), tried.settings(), tried.rules(), host);
  }

  private static void assertRefused(Case tried, String... words) {
    assertThatThrownBy(() -> export(tried, Host.ARBOR))
        .isInstanceOf(ModelException.class)
        .hasMessageStartingWith("cannot export")
        .hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @EnumSource
  void usersNamesStayOutOfCode(Host host) {
    Map<String, String> files = export(Cases.branched(), host);
    Map<String, String> others = export(Cases.chain(), host);
    assertThat(files.get("run.py")).isEqualTo(others.get("run.py"));
    assertThat(files.get("circuit.py")).isEqualTo(others.get("circuit.py"));
    files.forEach(
        (name, text) -> {
          assertThat(name).matches("\\w+\\.(mod|py|json)");
          if (name.endsWith(".mod")) {
            assertThat(text.replaceAll("(?m)^ *: [\\x20-\\x7e]*$", ""))
                .doesNotContainPattern("\\bVERBATIM\\b|\\bexit\\b|[\"'\\\\]|[^\\x20-\\x7e\\n]");
            assertThat(text.lines()).allMatch(line -> line.length() < 256);
          }
        });
  }

  @Test
  void everyStateHasItsSensitivityEquation() {
    Map<String, String> files = export(Cases.forgetful(), Host.NEURON);
    assertThat(files.get("m1_hh.mod")).contains("s_hh_m s_hh_h s_hh_n").doesNotContain("ds_hh");
    assertThat(files.get("m1_hh_gradient.mod"))
        .contains("s_hh_m ds_hh_m s_hh_h ds_hh_h s_hh_n ds_hh_n", "dp_hh_gkbar")
        .doesNotContain("dp_hh_gnabar");
    assertThat(files.get("m1_hh_gradient.mod").split(": Forgetting.", -1)[1].split("}", -1)[0])
        .contains("ds_hh_n * 0.985", "dvm * 0.985")
        .doesNotContain("ds_hh_m");
  }

  @Test
  void aModelWithoutSensitivitiesHasNoShadows() {
    Case tried = Cases.forgetful();
    Map<String, String> files =
        export(new Case(tried.model(), tried.settings().withoutSensitivities()), Host.NEURON);
    assertThat(files)
        .containsOnlyKeys("m1_hh.mod", "m2_sine.mod", "circuit.json", "circuit.py", "run.py");
    assertThat(files.get("circuit.json")).doesNotContain("d(");
  }

  @Test
  void theSameModelGivesTheSameFiles() {
    assertThat(export(Cases.homeostatic(), Host.ARBOR))
        .containsExactlyEntriesOf(export(Cases.homeostatic(), Host.ARBOR));
  }

  @Test
  void sensitivitiesFollowTheChainRule() {
    Expr product = Expr.variable("x").sin().mul(Expr.variable("y"));
    List<Expr> change = Symbols.sensitivities(List.of(product), key -> Expr.variable("d" + key));
    Map<Object, Double> at = Map.of("x", 0.3, "y", 2.0, "dx", 5.0, "dy", 7.0);
    assertThat(new Tape(change).evaluate(Plain.of(0), key -> Plain.of(at.get(key))).get(0).value())
        .isCloseTo(Math.cos(0.3) * 2 * 5 + Math.sin(0.3) * 7, within(1e-14));
  }

  @Test
  void assignmentsSeeTheOldValuesAndKeepTheirGrouping() {
    Expr a = Expr.variable("a");
    Expr b = Expr.variable("b");
    assertThat(
            new Statements()
                .assign(
                    List.of(
                        new Assignment("a", a.sub(b.sub(1e-7)), ""),
                        new Assignment("b", b.div(a.mul(-3)), ""))))
        .containsExactly("new1 = a - (b - 1.0e-7)", "b = b / (a * (-3.0))", "a = new1");
  }

  @Test
  void crowdedSpikesOnASaturatingSynapseAreRefused() {
    SpikeSource pair = new SpikeSource.Times(List.of(Quantity.of(1), Quantity.of(1.05)));
    Model model =
        passive()
            .synapse(pair, FAR, Setup.of(new Saturating()), Quantity.of(0.1), Quantity.of(1))
            .build();
    assertRefused(new Case(model, SHORT), "synapse saturating at soma(1)", "1.0 and 1.05 ms");
  }

  @Test
  void aResetIsRefusedAndNotLeftOut() {
    Cell cell = Cell.of(Section.of("soma", 20, 20)).paint(Cell.ALL, Setup.of("lif"));
    assertRefused(new Case(Model.builder().cell(cell).build(), SHORT), "lif", "threshold event");
  }

  @Test
  void aDelayOfOneStepIsRefused() {
    SpikeSource source = new SpikeSource.Threshold(NEAR, Quantity.of(0));
    Model model =
        passive()
            .synapse(source, FAR, Setup.of("expsyn"), Quantity.of(0.1), Quantity.of(0.025))
            .build();
    assertRefused(new Case(model, SHORT), "synapse expsyn", "two steps");
  }

  @Test
  void aGatedJunctionIsRefused() {
    Model model = passive().gapJunction(NEAR, FAR, Setup.of("gap_vdep")).build();
    assertRefused(new Case(model, SHORT), "gap junction gap_vdep");
  }

  @Test
  void tuningTheCapacitanceIsRefused() {
    Homeostasis rule =
        Homeostasis.towards("v", -60).tuning("cm").withLearningRate(1).withForgetting(1);
    assertRefused(new Case(passive().build(), SHORT, List.of(rule)), "tuning of cm");
  }

  @Test
  void anInputTooLongToWriteOutIsRefused() {
    Waveform wave = Waveform.of(new double[] {0, 1}, new double[] {0, 1});
    Model model = passive().place(FAR, Stimuli.waveform(wave)).build();
    assertRefused(new Case(model, SHORT.withDuration(1e9)), "input waveform");
  }
}
