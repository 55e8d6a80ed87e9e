package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Backend;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Objective;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.Prior;
import org.dualcable.tuning.fit.Scale;
import org.dualcable.tuning.fit.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The model file's patches, commands, curves and stated parameters. */
class PatchFileTest {
  /** Its current is g (v + 70) in nA. Lines that tests add begin at 14. */
  private static final String LEAK =
      """
      format = 2
      [parameters]
      g = { value = 0.01, min = 1e-5, max = 1 }
      e = -70
      [constants]
      size = 1
      [patch]
      holding = -80
      area = 100
      [[patch.channel]]
      mechanism = "pas"
      g = "g * size"
      e = "e"
      """;

  private static final String STEP = "command = [{ duration = 5, voltage = \"x\" }]\n";

  @TempDir Path folder;

  private ModelFile parse(String text) {
    return ModelFile.parse(text, folder, ModelOptions.defaults());
  }

  private static Traces run(ModelFile file, int index) {
    ModelFile.Sweep sweep = file.sweeps().get(index);
    try {
      return Simulator.run(
          sweep.model(), sweep.settings().withSampleInterval(1).withBackend(Backend.DUAL));
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
  }

  private void table(String name, String header, int rows, DoubleFunction<String> row)
      throws IOException {
    String lines =
        IntStream.range(0, rows)
            .mapToObj(t -> t + "," + row.apply(t))
            .collect(Collectors.joining("\n"));
    Files.writeString(folder.resolve(name), header + "\n" + lines);
  }

  private static List<Comparison> compare(ModelFile file) {
    FitProblem problem = FitFile.of(file).problem().withBackend(Backend.DUAL);
    return Objective.of(problem).compare(problem.start());
  }

  @Test
  void aCommandMixesEveryKindOfSegmentAndSetsTheDuration() throws IOException {
    table("ap.csv", "t (ms),command (V)", 3, t -> Double.toString(0.01 * t));
    ModelFile file =
        parse(
            LEAK
                + """
                [probes]
                v = "v"
                [[sweep]]
                command = [
                  { duration = "1000 us", voltage = "e" },
                  { duration = 2, to = -50 },
                  { file = "ap.csv" },
                  { repeat = 2, command = [{ duration = 1, voltage = "2 * t" }, { duration = 1, voltage = 5 }] },
                  { times = [0, 1], values = [1, 2] },
                ]
                """);
    Traces run = run(file, 0);
    assertThat(run.values("v"))
        .containsExactly(new double[] {-80, -70, -60, -50, 10, 20, 12, 5, 16, 5, 2}, within(1e-7));
    assertThat(run.sensitivities("v", "e"))
        .startsWith(new double[] {0, 1, 0.5, 0, 0}, within(1e-7));
    assertThat(run.values("i")[4]).isCloseTo(0.8, within(1e-7));
    assertThat(file.warnings()).isEmpty();
  }

  @Test
  void aFamilyIsOneEntryAndTakesAColumnForEachStep() throws IOException {
    table(
        "steps.csv",
        "t (ms),a (pA),b (pA),c (pA)",
        9,
        t -> t <= 2 ? "-100,-100,-100" : "100,300,500");
    ModelFile file =
        parse(
            LEAK
                + """
                [[sweep]]
                name = "Step 150 pA"
                command = [{ duration = 2, voltage = -80 }, { duration = [6, 7, 8], voltage = { from = -60, to = -20, step = 20 } }]
                targets = [{ file = "steps.csv", blank = 1.5 }]
                """);
    assertThat(file.sweeps())
        .extracting(ModelFile.Sweep::name)
        .containsExactly("Step 150 pA-1", "Step 150 pA-2", "Step 150 pA-3");
    assertThat(compare(file)).allSatisfy(each -> assertThat(each.rmsError()).isLessThan(1e-12));
    assertThat(compare(file).get(2).times()).containsExactly(0, 1, 4, 5, 6, 7, 8);
  }

  @Test
  void aRecordingBringsItsCommandAndEachCellItsConductance() throws IOException {
    for (int cell = 1; cell <= 2; cell++) {
      double g = 0.02 * cell;
      table(
          "cell" + cell + ".csv",
          "t (ms),i (nA),command (mV)",
          40,
          t -> t < 10 ? g * -30 + ",-90" : g * 40 + ",-20");
    }
    String text =
        LEAK.replace("holding = -80\n", "").replace("e = -70", "e = -70\nother = 1")
            + """
            [[recording]]
            file = "cell1.csv"
            [[recording]]
            file = "cell2.csv"
            blank = 1
            set = { size = "other / g" }
            """;
    ModelFile file = parse(text);
    FitResult fit =
        Fitter.fit(
            FitFile.of(file).problem().withBackend(Backend.DUAL),
            FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT));
    Map.of("g", 0.02, "other", 0.04, "e", -60.0)
        .forEach(
            (name, truth) ->
                assertThat(fit.values().get(name)).isCloseTo(truth, withinPercentage(0.01)));
    assertThat(file.warnings()).isEmpty();
    assertThat(parse(text.replace("area", "holding = -80\narea")).warnings())
        .isNotEmpty()
        .allMatch(each -> each.contains("begins at -90 mV"));
  }

  @Test
  void aCellsClampAndCurrentTakeFormulasAndASweepsCommand() {
    String ball =
        """
        format = 2
        [[cell]]
        sections = [{ name = "soma", length = 10, diameter = 10 }]
        [probes]
        v = "soma(0.5).v"
        [run]
        duration = 4
        [[stimulus]]
        at = "soma(0.5)"
        """;
    String formula = "duration = 5, voltage = \"10 * t\"";
    for (String clamp :
        List.of(
            formula.replace(", ", "\n"),
            "levels = [{ " + formula + " }]",
            "command = { " + formula + " }",
            "[[sweep]]\ncommand = { " + formula + " }")) {
      assertThat(run(parse(ball + "kind = \"voltage_clamp\"\n" + clamp), 0).values("v")[3])
          .as(clamp)
          .isCloseTo(30, within(0.01));
    }
    // The capacitance is π pF.
    assertThat(
            run(
                    parse(
                        ball
                            + "kind = \"step\"\nstart = 1\nduration = 2\namplitude = \"0.001 * pi * t\""),
                    0)
                .values("v")[4])
        .isCloseTo(-61, within(0.01));
  }

  @Test
  void anIonsValuesThatActOnNothingGetAWarning() {
    String text =
        "format = 2\n[patch]\ncommand = { duration = 1, voltage = 0 }\nchannel = [{ mechanism = \"hh\" }]\n";
    assertThat(parse(text + "inside = { k = 130 }\nreversal = { ca = 60 }").warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains(":6:", "uses the ion ca"),
            second -> assertThat(second).contains(":5:", "k = \"nernst\""));
    assertThat(parse(text + "inside = { k = 130 }\nreversal = { k = \"nernst\" }").warnings())
        .isEmpty();
  }

  @Test
  void aFileThatCallsAValueTKeepsItsMeaning() {
    String text = Texts.ball("drive = 0.2", "t = 0.2", "\"drive\"", "\"t\"");
    assertThat(Texts.run(text).values("soma"))
        .containsExactly(Texts.run(Texts.BALL).values("soma"));
  }

  @Test
  void derivedValuesCanBeUsedBoundedAndGivenPriors() {
    String text =
        LEAK.replace("g * size", "twice")
                .replace(
                    "max = 1 }", "max = 1, scale = \"log\", prior = { mean = 0.02, sd = 0.01 } }")
            + """
            [derived]
            twice = "2 * g"
            shift = { value = "e + 5 mV", min = "-0.06 V", prior = { mean = -50, sd = "2 mV" } }
            [[curve]]
            measure = "steady"
            x = [0]
            y = [1.4]
            """
            + STEP;
    ModelFile file = parse(text);
    FitProblem problem = FitFile.of(file).problem();
    assertThat(compare(file).get(0).model()).containsExactly(new double[] {1.4}, within(1e-12));
    assertThat(problem.scaleOf("g")).contains(Scale.LOG);
    assertThat(problem.priors())
        .isEqualTo(Map.of("g", new Prior(0.02, 0.01), "shift", new Prior(-50, 2)));
    assertThat(problem.derived().get(1).bounds().min()).isEqualTo(-60);
    assertThat(file.warnings())
        .singleElement()
        .asString()
        .contains(":16:", "shift is -65, outside");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "V (mV),I (pA),SD\n-20,500,10\n-60,100,20\n",
        "\uFEFFFigure 2\r\nV [V];I [nA];sd [pA]\r\n-0,06;0,1;20\r\n-0,02;0,5;10\r\n;;\r\n",
        "V,I,sd\nV,pA,pA\n-0.02,500,10\n-0.06,100,20\n",
        "VOLTAGE_MV\tCURRENT_PA\tSD\n-20\t500\t10\n-60\t100\t20\n",
        "y (pA),x (V),sd\n500,-0.02,10\n100,-0.06,20\n",
        "V (mV),SD,I (pA)\n-20,10,500\n-60,20,100\n",
        "# digitised\n-60 0.1 0.02\n\u221220 0.5 0.01"
      })
  void aCurvesTableIsReadInItsUnits(String content) throws IOException {
    Files.writeString(folder.resolve("iv.csv"), content);
    Comparison curve =
        compare(parse(LEAK + "[[curve]]\nmeasure = \"peak\"\nfile = \"iv.csv\"\n" + STEP)).get(0);
    Target target = curve.target();
    assertThat(target.times()).containsExactly(-60, -20);
    assertThat(target.deviations()).containsExactly(0.02, 0.01);
    assertThat(curve.pointScores()).containsExactly(new double[] {0, 0}, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"n/a,1", "#DIV/0!,1", "(60),1", "1,2,3,4"})
  void aFirstRowThatIsDamagedIsNotTakenForAHeading(String row) throws IOException {
    Files.writeString(folder.resolve("iv.csv"), "V,I\n" + row + "\n0,1\n");
    assertThatThrownBy(
            () -> parse(LEAK + "[[curve]]\nmeasure = \"peak\"\nfile = \"iv.csv\"\n" + STEP))
        .hasMessageContaining("iv.csv:2:");
  }

  @Test
  void aCurvesDeviationsAreNotTakenForItsValues() throws IOException {
    Files.writeString(folder.resolve("iv.csv"), "V,sd\n0,1\n");
    assertThatThrownBy(
            () -> parse(LEAK + "[[curve]]\nmeasure = \"peak\"\nfile = \"iv.csv\"\n" + STEP))
        .hasMessageContaining("iv.csv:2: each row needs x and y");
  }

  @Test
  void aPriorGivesAStartAndASweepMayTieAConstantToADerivedValue() {
    String text =
        LEAK.replace("e = -70", "e = { prior = { mean = \"-0.07 V\", sd = 2 } }")
                .replace("g * size", "total")
            + """
            [derived]
            share = "e / -35"
            total = "g * size"
            [[sweep]]
            set = { size = "share" }
            command = { duration = 1, voltage = 30 }
            """;
    ModelFile file = parse(text);
    assertThat(file.parametersWithoutValues()).isEmpty();
    assertThat(run(file, 0).values("i")[1]).isCloseTo(2, within(1e-12));
    assertThat(run(file, 0).sensitivities("i", "e")[1]).isCloseTo(-0.02 - 1 / 35.0, within(1e-12));
  }

  @Test
  void aGateIsComparedWithATable() {
    String table = "[[curve]]\ngate = \"hh.n\"\nx = [-65, -5]\ny = [1, 1]\nmeasure = ";
    String patch =
        LEAK.replace("\"pas\"", "\"hh\"").replace("g = \"g * size\"\ne =", "gkbar = \"g\"\nel =");
    List<Comparison> curves =
        compare(
            parse(patch + table + "\"steady_state\"\npower = 4\n" + table + "\"time_constant\"\n"));
    for (int i = 0; i < 2; i++) {
      double v = curves.get(0).times()[i];
      double alpha = 0.01 * (v + 55) / (1 - Math.exp(-(v + 55) / 10));
      double rate = alpha + 0.125 * Math.exp(-(v + 65) / 80);
      assertThat(curves.get(0).model()[i])
          .isCloseTo(Math.pow(alpha / rate, 4), withinPercentage(1e-6));
      assertThat(curves.get(1).model()[i]).isCloseTo(1 / rate, withinPercentage(1e-6));
    }
  }

  @Test
  void anNmodlSchemeStartsAtRestAndSeesThePatchsIonsAndTemperature() throws IOException {
    Files.writeString(
        folder.resolve("two.mod"),
        """
        NEURON { SUFFIX two  USEION k READ ek WRITE ik }
        STATE { c o }
        ASSIGNED { v ek ik celsius }
        INITIAL { c = 1  o = 0 }
        BREAKPOINT { SOLVE scheme METHOD sparse  ik = o * (v - ek) }
        KINETIC scheme { ~ c <-> o (1e-4 * exp(v / 20), 1e-5 * celsius)  CONSERVE c + o = 1 }
        """);
    ModelFile file =
        parse(
            """
            format = 1
            mod_files = ["two.mod"]
            [patch]
            temperature = 30
            reversal = { k = -90 }
            command = [{ duration = 2, voltage = 0 }, { duration = 2, voltage = 10 }]
            channel = [{ mechanism = "two" }]
            """);
    assertThat(file.settings().isAdaptive()).isTrue();
    assertThat(run(file, 0).values("i")).startsWith(new double[] {22.5, 22.5, 22.5}, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [[sweep]]~command = []                                         | 15 | needs a segment
          [[sweep]]~command = [{ duration = 5, volts = 1 }]              | 15 | key 'volts'
          [[sweep]]~command = [{ duration = -5, voltage = 1 }]           | 15 | 0 or more
          [[sweep]]~command = [{ duration = "e", voltage = 1 }]~duration = 3 | 15 | zero or more
          [[sweep]]~command = [{ duration = "t", voltage = 1 }]          | 15 | 't'
          [[sweep]]~command = [{ duration = 5, voltage = "1 nA" }]       | 15 | dimension
          [[sweep]]~command = [{ duration = 5, to = 1 }]                 | 15 | 'from'
          [[sweep]]~command = [{ duration = [1, 2], voltage = [1] }]     | 15 | the family has 2
          [[sweep]]~command = { duration = 1, voltage = { from = 0, to = 5, step = 2 } } | 15 | whole steps
          [[sweep]]~command = { repeat = 999, command = { repeat = 999, command = { duration = 1, voltage = 1 } } } | 15 | 1,000 segments
          [[sweep]]~name = "a/b"                                         | 15 | none of /
          [[stimulus]]~kind = "step"                                     | 14 | takes no stimulus
          [[cell]]                                                       | 14 | not both
          [probes]~i = "v"~[run]~duration = 1                            | 15 | summed current
          [probes]~x = "pas.m"~[run]~duration = 1                        | 15 | there is no 'pas.m'
          [[patch.channel]]~mechanism = "pas"                            | 14 | two channels
          [derived]~g = "2 * e"                                          | 15 | already taken
          [derived]~k = "2 * later"~later = "g"                          | 15 | 'later'
          [derived]~k = { value = "g", min = 2, max = 1 }                | 15 | less than max
          [derived]~k = { value = "g", prior = { mean = 1, sd = 0 } }    | 15 | positive sd
          [[curve]]~measure = "top"~command = { duration = 1, voltage = "x" } | 15 | measure 'top'
          [[curve]]~measure = "peak"~x = [1]~y = [1]                     | 14 | needs a command
          [[curve]]~measure = "peak"~command = { duration = 1, voltage = 0 } | 14 | nothing changes
          [[curve]]~measure = "peak"~command = { duration = 1, voltage = "x" }~x = [1, 2]~y = [1] | 18 | x has 2
          [[curve]]~measure = "peak"~command = { duration = 1, voltage = "x" }~x = [1]~y = ["1 ms"] | 18 | dimension
          [[curve]]~measure = "decay"~command = { duration = 1, voltage = "x" }~reversal = 0 | 17 | driving force
          [[curve]]~measure = "steady_state"~gate = "pas.m"~x = [1]~y = [1] | 16 | there is no 'pas.m'
          """)
  void badInputIsRefusedAtItsLine(String added, int line, String cause) {
    assertThatThrownBy(() -> run(parse(LEAK + added.replace('~', '\n')), 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(":" + line + ":")
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({"windows-1251, ток", "GBK, 电流", "GBK, 乗"})
  void aFileInAnotherCodePageSaysSo(String encoding, String name) throws IOException {
    Path file = folder.resolve("model.toml");
    Files.writeString(
        file,
        LEAK + "[run]\nduration = 1\n[probes]\n\"" + name + "\" = \"v\"",
        Charset.forName(encoding));
    String said;
    try {
      said = String.join("\n", ModelFile.read(file).warnings());
    } catch (InputException fault) {
      said = fault.getMessage();
    }
    assertThat(said).contains(":17:", "encoding is not UTF-8");
  }
}
