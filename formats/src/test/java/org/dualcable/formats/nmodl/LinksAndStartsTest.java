package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.solver.Backend;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a model from NEURON needs: far POINTERs, played variables, switches and custom starts. */
class LinksAndStartsTest {
  private static final String FOLLOW =
      """
      NEURON { POINT_PROCESS follow POINTER far NONSPECIFIC_CURRENT i }
      PARAMETER { g = 0.01 } ASSIGNED { v i far } STATE { x }
      INITIAL { x = far }
      BREAKPOINT { SOLVE lag METHOD cnexp  i = g * (v - far) }
      DERIVATIVE lag { x' = far - x }
      """;

  /** The transmitter pulse of Destexhe, Mainen and Sejnowski 1994, with a dead time. */
  private static final String PULSE =
      """
      NEURON { POINT_PROCESS pulse POINTER far NONSPECIFIC_CURRENT i }
      PARAMETER { g = 0.01  length = 1 } ASSIGNED { v i far on r r0 last }
      INITIAL { last = -100 }
      BREAKPOINT { SOLVE release  i = g * r * v }
      PROCEDURE release() {
        if (t - last > length + 3) { if (far > 0) { on = 1  r0 = r  last = t } }
        else if (t - last > length && on == 1) { on = 0  r0 = r }
        if (on > 0) { r = 1 + (r0 - 1) * fall(t - last) }
        else { r = r0 * fall(t - last - length) }
      }
      FUNCTION fall(x) { if (x < 2) { fall = exp(-x) } else { fall = 0 } }
      """;

  private static final String PAIR =
      """
      format = 2
      mod_files = ["a.mod"]
      parameters = { gna = 0.12, g = 0.01 }
      probes = { a = "a.soma(0.5).v", b = "b.soma(0.5).v" }
      [[cell]]
      name = "a"
      sections = [{ name = "soma", length = 20, diameter = 20 }]
      paint = [{ region = "all", mechanism = "hh", gnabar = "gna" }]
      [[cell]]
      name = "b"
      sections = [{ name = "soma", length = 30, diameter = 30 }]
      paint = [{ region = "all", mechanism = "pas" }]
      [[stimulus]]
      kind = "step"
      at = "a.soma(0.5)"
      duration = 20
      amplitude = 0.2
      """;

  private static final String ADAPTIVE = "integrator = \"adaptive\"\ntolerance = 1e-6";

  @TempDir Path folder;

  private ModelFile parse(String mod, String model, String steps) throws IOException {
    Files.writeString(folder.resolve("a.mod"), mod);
    String run = "\n[run]\nduration = 10\nsample_interval = 0.1\n" + steps;
    return ModelFile.parse(model + run, folder, ModelOptions.defaults());
  }

  private static Traces run(ModelFile file) {
    return Simulator.run(file.model(), file.settings().withBackend(Backend.DUAL));
  }

  private static String reader(String mechanism, String at, String target) {
    return "[[stimulus]]\nmechanism = '%s'\nat = '%s.soma(0.5)'\ng = 'g'\nlinks.far = '%s'\n"
        .formatted(mechanism, at, target);
  }

  /** Against a change of 0.2%, as a share of the column's norm. */
  private static void assertSlopes(ModelFile file, String probe, double share) {
    Traces traces = run(file);
    RunSettings plain = file.settings().withBackend(Backend.DUAL).withoutSensitivities();
    file.model()
        .parameters()
        .forEach(
            (name, value) -> {
              double[] up =
                  Simulator.run(file.model().withValues(Map.of(name, value * 1.001)), plain)
                      .values(probe);
              double[] down =
                  Simulator.run(file.model().withValues(Map.of(name, value * 0.999)), plain)
                      .values(probe);
              double error = 0;
              double size = 0;
              for (int i = 0; i < up.length; i++) {
                double secant = (up[i] - down[i]) / (0.002 * value);
                error += Math.pow(traces.sensitivities(probe, name)[i] - secant, 2);
                size += secant * secant;
              }
              assertThat(Math.sqrt(error / size)).as(name).isLessThan(share);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt = 0.05", ADAPTIVE})
  void twoPointersToEachOthersVoltageAreAGapJunction(String steps) throws IOException {
    String linked =
        PAIR + reader("follow", "a", "b.soma(0.5).v") + reader("follow", "b", "a.soma(0.5).v");
    String joined =
        PAIR + "[[gap_junction]]\nbetween = ['a.soma(0.5)', 'b.soma(0.5)']\nconductance = 'g'";
    Traces ours = run(parse(FOLLOW, linked, steps));
    Traces junction = run(parse(FOLLOW, joined, steps));
    assertThat(ours.values("b")).containsExactly(junction.values("b"), within(1e-3));
    assertThat(ours.sensitivities("b", "gna"))
        .containsExactly(junction.sensitivities("b", "gna"), within(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt = 0.05", ADAPTIVE})
  void aFarStateIsReadAsItsOwnCompartmentReadsIt(String steps) throws IOException {
    String model =
        PAIR.replace(
                "a = \"a.soma(0.5).v\"", "a = 'a.soma(0.5).follow.x', x = 'b.soma(0.5).follow.x'")
            + reader("follow", "a", "hh.m").replace("'g'", "0")
            + reader("follow", "b", "a.soma(0.5).hh.m");
    ModelFile file = parse(FOLLOW, model, steps);
    Traces traces = Simulator.run(file.model(), file.settings().withThreads(2));
    assertThat(traces.values("x")).containsExactly(traces.values("a"), within(1e-9));
    assertSlopes(file, "b", 0.005);
  }

  @Test
  void aPaintedMechanismReadsAFarVoltage() throws IOException {
    String density = FOLLOW.replace("POINT_PROCESS", "SUFFIX");
    String paint =
        "{ region = 'all', mechanism = 'follow', g = 'g / 9 / pi', links.far = 'a.soma(0.5).v' }";
    String painted = PAIR.replace("\"pas\" }", "\"pas\" }, " + paint);
    assertThat(run(parse(density, painted, "dt = 0.05")).values("b"))
        .containsExactly(
            run(parse(FOLLOW, PAIR + reader("follow", "b", "a.soma(0.5).v"), "dt = 0.05"))
                .values("b"),
            within(1e-9));
  }

  @Test
  void aStepwisePulseBecomesEventsWhoseTimesHaveDerivatives() throws IOException {
    String model = PAIR + reader("pulse", "b", "a.soma(0.5).v");
    ModelFile adaptive = parse(PULSE, model, ADAPTIVE);
    ModelFile fine = parse(PULSE, model, "dt = 0.0005");
    double[] limit =
        Simulator.run(fine.model(), fine.settings().withoutSensitivities()).values("b");
    assertThat(run(adaptive).values("b")).containsExactly(limit, within(0.03));
    assertThat(limit[40]).isGreaterThan(-65);
    assertSlopes(adaptive, "b", 0.005);
  }

  @Test
  void aCounterOfPulsesRunsOnAdaptiveSteps() throws IOException {
    String pacer =
        """
        NEURON { POINT_PROCESS pacer ELECTRODE_CURRENT i }
        PARAMETER { period } ASSIGNED { i due count on }
        INITIAL { due = period }
        BREAKPOINT { SOLVE pace METHOD cvode_t  i = 0.1 * on }
        PROCEDURE pace() {
          if (count < 3 && at_time(due)) { on = 1 - on  due = due + period  count = count + 1 }
        }
        """;
    String model =
        PAIR.replace("gna = 0.12, g = 0.01", "p = 2.03").replace("\"gna\"", "0.12")
            + "[[stimulus]]\nat = 'b.soma(0.5)'\n";
    String steps =
        model
            + "kind = 'step'\nstart = 'p'\nduration = 'p'\namplitude = 0.1\n"
            + "[[stimulus]]\nat = 'b.soma(0.5)'\nkind = 'step'\nstart = '3 * p'\nduration = 9\namplitude = 0.1";
    Traces paced = run(parse(pacer, model + "mechanism = 'pacer'\nperiod = 'p'", ADAPTIVE));
    Traces stepped = run(parse(pacer, steps, ADAPTIVE));
    assertThat(paced.values("b")).containsExactly(stepped.values("b"), within(1e-3));
    assertThat(paced.sensitivities("b", "p"))
        .containsExactly(stepped.sensitivities("b", "p"), within(0.01));
  }

  @ParameterizedTest
  @ValueSource(strings = {"if (v > x + 1) { x = v }", "if (v > -60) { x = v }", "x = x + 1"})
  void whatFollowsSomethingIsNoSwitch(String rule) throws IOException {
    String mod =
        "NEURON { SUFFIX odd NONSPECIFIC_CURRENT i } ASSIGNED { v i x }"
            + " BREAKPOINT { SOLVE s  i = 1e-6 * x } PROCEDURE s() { %s }".formatted(rule);
    ModelFile file = parse(mod, PAIR.replace("\"pas\"", "'odd'"), ADAPTIVE);
    assertThatThrownBy(() -> run(file)).hasMessageContaining("needs fixed steps");
  }

  @Test
  void aStepThatHasALimitAtOneTemperatureRunsThere() throws IOException {
    String mod =
        """
        NEURON { SUFFIX odd } STATE { q }
        BREAKPOINT { SOLVE s }
        PROCEDURE s() { q = q + (1 - q) * (1 - exp(-dt / 4) * 3^((celsius - 6.3) / 10)) }
        """;
    String model = PAIR.replace("\"pas\"", "'odd'").replace("b.soma(0.5).v", "b.soma(0.5).odd.q");
    assertThat(run(parse(mod, model, ADAPTIVE)).values("b")[100])
        .isCloseTo(1 - Math.exp(-2.5), within(1e-5));
    ModelFile warm = parse(mod, model, ADAPTIVE + "\ntemperature = 9");
    assertThatThrownBy(() -> run(warm)).hasMessageContaining("needs fixed steps");
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt = 0.002", "dt = 0.002\nsliding_grid = true", ADAPTIVE})
  void aPlayedReversalPotentialIsARampOfCurrent(String steps) throws IOException {
    String play =
        "[[stimulus]]\nat = 'b.soma(0.5)'\nkind = 'play'\nvariable = 'pas.e'\ntimes = [-1, 0, 20]\nvalues = [-65, -65, -25]";
    double[] v = run(parse(FOLLOW, PAIR + play, steps)).values("b");
    // v' = e - v, with e = -65 + 2 t.
    assertThat(v[30]).isCloseTo(-65 + 2 * (3 - 1 + Math.exp(-3)), within(0.003));
  }

  @ParameterizedTest
  @CsvSource({
    "'', true",
    "', currents = [\"ina\", \"ik\", \"hh\", \"pas\"]', true",
    "', currents = [\"ik\", \"pas\"]', false"
  })
  void aBalancedLeakRestsAtAnyConductance(String currents, boolean rests) throws IOException {
    String paints =
        "{ region = 'all', mechanism = 'hh', gnabar = 'gna' }, { region = 'all', mechanism = 'pas', g = 'g', balance = { parameter = 'e'%s } }";
    String model =
        PAIR.replace("{ region = \"all\", mechanism = \"pas\" }", paints.formatted(currents));
    Traces traces = run(parse(FOLLOW, model, "dt = 0.1"));
    assertThat(Math.abs(traces.values("b")[100] + 65) < 1e-9).isEqualTo(rests);
    assertThat(Math.abs(traces.sensitivities("b", "gna")[100]) < 1e-9).isEqualTo(rests);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt = 0.05", ADAPTIVE})
  void coarseSettlingEndsAtRestWithItsSensitivities(String steps) throws IOException {
    String model = PAIR + reader("follow", "b", "a.soma(0.5).v");
    Traces coarse = run(parse(FOLLOW, model + "[coarse_settle]\nsteps = 200\ndt = 2", steps));
    Traces slow = run(parse(FOLLOW, model, steps + "\nsettle = 150"));
    assertThat(coarse.values("b")).containsExactly(slow.values("b"), within(0.01));
    assertThat(coarse.sensitivities("b", "gna")[0])
        .isCloseTo(slow.sensitivities("b", "gna")[0], within(1e-3))
        .isGreaterThan(0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          a.soma(0.5).hh.z | not a state in its compartment; the states at a.soma(0.5) are hh.m
          a.soma(0.5).hx.m | not a state
          c.soma(0.5).v    | no cell is called 'c'
          b.soma(0.5).v    | its own compartment
          a.soma(0.5       | is not a probe
          """)
  void aLinkThatCannotBe(String target, String message) {
    assertThatThrownBy(() -> run(parse(FOLLOW, PAIR + reader("follow", "b", target), "dt = 0.1")))
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt = 0.05", ADAPTIVE})
  void aLongTableIsLookedUpAndGivesWhatAShortOneDoes(String steps) throws IOException {
    String mod =
        "NEURON { SUFFIX odd NONSPECIFIC_CURRENT i } ASSIGNED { v i } FUNCTION_TABLE f(v)"
            + " BREAKPOINT { i = 1e-4 * f(v) }";
    String model = PAIR.replace("\"gna\" }", "'gna' }, { region = 'all', mechanism = 'odd' }");
    List<Traces> runs = new ArrayList<>();
    for (int spacing : new int[] {1, 500}) {
      List<Double> x =
          IntStream.rangeClosed(0, 1000)
              .filter(i -> i % spacing == 0)
              .mapToObj(i -> i / 10.0 - 70)
              .toList();
      String table =
          "[function_tables.odd]\nf = { x = %s, y = %s }"
              .formatted(x, x.stream().map(v -> Math.abs(v + 20)).toList());
      ModelFile file = parse(mod, model + table, steps);
      runs.add(Simulator.run(file.model(), file.settings()));
    }
    assertThat(runs.get(0).values("a")).containsExactly(runs.get(1).values("a"), within(1e-4));
    assertThat(runs.get(0).sensitivities("a", "gna"))
        .containsExactly(runs.get(1).sensitivities("a", "gna"), within(0.1));
  }

  @Test
  void spikesThatArriveBelowThresholdLeaveNoMarkOnASlidingGrid() throws IOException {
    String model =
        PAIR.replace("\"pas\"", "'pas', g = 1e-4")
            + "[[spike_source]]\nname = 's'\ntimes = [1.013, 4.02, 7.031]\n"
            + "[[synapse]]\nfrom = 's'\nto = 'b.soma(0.5)'\nmechanism = 'expsyn'\ntau = 20\nweight = 'g / 5'";
    double[] slid =
        run(parse(FOLLOW, model, "dt = 0.05\nsliding_grid = true")).sensitivities("b", "g");
    double[] exact = run(parse(FOLLOW, model, "dt = 0.05")).sensitivities("b", "g");
    assertThat(slid).containsExactly(exact, within(1e-3 * exact[100]));
  }

  @Test
  void aPlayedVariableMustExist() {
    String play =
        "[[stimulus]]\nat = 'b.soma(0.5)'\nkind = 'play'\nvariable = 'pas.z'\ntimes = [0, 1]\nvalues = [0, 1]";
    assertThatThrownBy(() -> run(parse(FOLLOW, PAIR + play, "dt = 0.1")))
        .hasMessageContaining("no 'pas.z' at b.soma(0.5); it has pas.g, pas.e");
  }
}
