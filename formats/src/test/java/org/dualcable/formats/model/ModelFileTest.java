package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.formats.model.Texts.ball;
import static org.dualcable.formats.model.Texts.parse;
import static org.dualcable.formats.model.Texts.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.fit.Bounds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFileTest {
  private static final String STEP =
      "kind = \"step\"\nat = \"soma(0.5)\"\nstart = 1\nduration = 2\namplitude = \"drive\"";

  @TempDir Path folder;

  private static String stimulus(String keys) {
    return ball(STEP, "at = 'soma(0.5)'\n" + keys);
  }

  private static void assertSameVoltage(Traces one, Traces other) {
    assertThat(one.values("soma")).containsExactly(other.values("soma"), within(1e-9));
  }

  @Test
  void unitsChangeNeitherValuesNorSensitivities() {
    Traces bare = run(ball());
    Traces stated =
        run(
            ball(
                "gna = 0.12",
                "gna = '120 mS/cm^2'",
                "ra = 100",
                "ra = '1 ohm m'",
                "drive = 0.2",
                "drive = '200 pA'",
                "dt = 0.05",
                "dt = '50 us'"));
    assertThat(stated.values("soma")).containsExactly(bare.values("soma"));
    assertThat(stated.sensitivities("soma", "gna"))
        .containsExactly(bare.sensitivities("soma", "gna"));
  }

  @Test
  void aSectionAndAPaintSetTheSameProperties() {
    Traces onSection =
        run(ball("compartments = 5", "compartments = 5, cm = '2 * cm', v_init = -60"));
    Traces painted =
        run(
            ball(
                "[[stimulus]]",
                "[[cell.paint]]\nregion = 'dend'\ncm = 2\nv_init = -60\n[[stimulus]]"));
    assertSameVoltage(onSection, painted);
    assertThat(onSection.values("soma")[50])
        .isNotCloseTo(run(ball()).values("soma")[50], within(0.1));
  }

  @Test
  void scalesEqualOtherDimensions() {
    assertSameVoltage(
        run(
            ball(
                "compartments = 5",
                "compartments = 5, diameter_scale = 2, length_scale = 3, end_diameter = 1")),
        run(ball("length = 100, diameter = 2", "length = 300, diameter = 4, end_diameter = 2")));
  }

  @Test
  void gradientsInitialStatesAndNernstReachTheSolver() {
    Traces traces =
        run(
            ball(
                "gnabar = \"gna\"", "gnabar = 'gna * distance / 100'\ninitial = { h = 0.25 }",
                "ra = 100",
                    "reversal = { k = 'nernst' }\ninside = { k = 100 }\noutside = { k = '10000 uM' }",
                "[run]",
                    "g = 'dend(0.5).hh.gnabar'\nh = 'dend(0.5).hh.h'\nek = 'soma(0.5).ek'\n[run]"));
    assertThat(traces.values("g")[0]).isCloseTo(0.12 * 0.6, within(1e-12));
    assertThat(traces.values("h")[0]).isEqualTo(0.25);
    assertThat(traces.values("ek")[0])
        .isCloseTo(Ion.GAS_CONSTANT * 279.45e3 / Ion.FARADAY * Math.log(0.1), within(1e-9));
  }

  @Test
  void aRampIsTheSameWrittenOutAndFromAFile() throws IOException {
    Traces ramp = run(stimulus("kind = 'ramp'\nstart = 1\nduration = 2\nfrom = 0.1\nto = 0.5"));
    assertSameVoltage(
        ramp, run(stimulus("kind = 'waveform'\ntimes = [1, 3]\nvalues = [0.1, '500 pA']")));
    Files.writeString(
        folder.resolve("pa.csv"),
        "t (s),other (pA),i (pA)\n0.001,0,100\n0.002,0,300\n0.003,0,500\n");
    Files.writeString(folder.resolve("bare.csv"), "t,i\n1,0.1\n2,0.3\n3,0.5\n");
    for (String keys : List.of("file = 'pa.csv'\ncolumn = 'i'", "file = 'bare.csv'")) {
      assertSameVoltage(
          ramp,
          run(
              ModelFile.parse(
                  stimulus("kind = 'waveform'\n" + keys), folder, ModelOptions.defaults())));
    }
  }

  @Test
  void aSineHasItsFrequencyInHertz() {
    String text = stimulus("kind = 'sine'\nduration = 5\namplitude = 1\nfrequency = '0.25 kHz'");
    assertThat(run(text.replace("[run]", "i = 'soma(0.5).sine.i'\n[run]")).values("i")[20])
        .isCloseTo(-1, within(1e-3));
  }

  @Test
  void aClampGoesThroughItsLevelsAndHasOneCurrent() {
    String levels =
        "levels = [{ duration = 2, voltage = -80 }, { duration = '3 * cm', voltage = -40 }]";
    ModelFile file =
        parse(
            stimulus("kind = 'voltage_clamp'\n" + levels)
                .replace("[run]", "i = 'soma(0.5).voltage_clamp.i'\n[run]"));
    Traces traces = run(file);
    // The series resistance is 0.001 MΩ.
    assertThat(traces.values("soma")[30] - 1e-3 * traces.values("i")[30])
        .isCloseTo(-80, within(1e-9));
    assertThat(traces.values("soma")[70] - 1e-3 * traces.values("i")[70])
        .isCloseTo(-40, within(1e-9));
    Traces sampled =
        run(
            stimulus(
                "kind = 'voltage_clamp'\ntimes = [0, 2, 2, 5]\nvalues = [-80, -80, -40, -40]"));
    assertThat(sampled.values("soma")).containsExactly(traces.values("soma"), within(1e-6));
  }

  /**
   * Injects a gain times a state of another mechanism. Its parameter's name is a key of the file.
   */
  static final class Follower extends PointMechanism {
    private final Parameter gain = parameter("name", 0, new Unit("picoamp"));
    private final Link gate = link("gate", "hh.m");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(m.get(gain).mul(m.get(gate)).mul(1e-3));
    }
  }

  @Test
  void ownMechanismsTakeParametersAndLinks() {
    String text =
        stimulus(
                "mechanism = 'follower'\nname = 'f'\nparameters = { name = '1 nA' }\nlinks = { gate = 'hh.n' }")
            .replace("[run]", "i = 'soma(0.5).f.i'\nn = 'soma(0.5).hh.n'\n[run]");
    Traces traces =
        run(
            ModelFile.parse(
                text, folder, ModelOptions.defaults().withMechanisms(List.of(new Follower()))));
    assertThat(traces.values("i")).containsExactly(traces.values("n"), within(1e-12));
  }

  @Test
  void givenValuesReplaceTheFilesOwn() {
    ModelOptions options =
        ModelOptions.defaults()
            .withValue("gna", "50 mS/cm2")
            .withValue("run.dt", "0.1")
            .withValue("integrator", "crank-nicolson");
    ModelFile file =
        ModelFile.parse(
            ball("gna = 0.12", "gna = { value = 0.12, min = '10 mS/cm2' }"), folder, options);
    assertThat(file.model().parameters()).containsEntry("gna", 0.05);
    assertThat(file.bounds()).containsEntry("gna", new Bounds(0.01, Double.POSITIVE_INFINITY));
    assertThat(file.settings().dt()).isEqualTo(0.1);
    assertThat(file.settings().integrator()).isEqualTo(Integrator.CRANK_NICOLSON);
    assertThatThrownBy(() -> ModelFile.parse(ball(), folder, options.withValue("gan", "1")))
        .hasMessageContaining("did you mean 'gna'");
    assertThatThrownBy(() -> ModelFile.parse(ball(), folder, options.withValue("gna", "1 mV")))
        .hasMessageContaining("wrong dimension");
  }

  @Test
  void aSweepMayChangeValuesAndStructure() {
    String text =
        ball("drive = 0.2", "drive = 0.2\nn = 5", "compartments = 5", "compartments = 'n'");
    List<ModelFile.Sweep> sweeps =
        parse(
                text
                    + "[[sweep]]\nset = { drive = '300 pA' }\n[[sweep]]\nname = 'fine'\nset = { n = 9 }")
            .sweeps();
    assertThat(sweeps).extracting(ModelFile.Sweep::name).containsExactly("1", "fine");
    assertThat(sweeps.get(0).model().value("drive")).isEqualTo(0.3);
    assertThat(sweeps.get(1).model().cells().get("cell").sections().get(1).compartments())
        .hasValue(9);
  }

  @Test
  void morphologiesAreRelativeToTheFileAndCanBeMended() throws IOException {
    Files.createDirectory(folder.resolve("cells"));
    Files.writeString(
        folder.resolve("cells/a.swc"), "1 1 0 0 0 5000 -1\n2 3 5000 0 0 0 1\n3 3 105000 0 0 0 2\n");
    String text =
        ball()
            .replaceAll(
                "(?s)sections = .*?\n]",
                "morphology = 'cells/a.swc'\nscale = 0.001\nmin_radius = 0.5");
    Model model = ModelFile.read(Files.writeString(folder.resolve("m.toml"), text)).model();
    assertThat(model.cells().get("cell").morphology().orElseThrow().area())
        .isCloseTo(200 * Math.PI, within(1e-6));
  }

  @Test
  void bareNumbersThatLookLikeSiGetAWarningWhoseAdviceWorks() {
    assertThat(
            parse(ball("length = 100", "length = 1e-4", "dt = 0.05", "temperature = 310"))
                .warnings())
        .containsExactly(
            "(model):28: the temperature is read as degC; for kelvin write \"310 K\"",
            "(model):10: length is read as um; for metres write \"1.0E-4 m\"");
    String mended =
        ball("length = 100", "length = '1.0E-4 m'", "dt = 0.05", "temperature = '310 K'");
    assertThat(parse(mended).warnings()).isEmpty();
  }

  @Test
  void anUnusedParameterGetsAWarning() {
    assertThat(parse(ball("\"gna\"", "0.1")).warnings())
        .containsExactly("(model):3: nothing uses the parameter gna");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void filesSavedOnWindowsReadTheSame(String encoding) throws IOException {
    String text = "\uFEFF" + ball("length = 20", "length = '20 µm'").replace("\n", "\r\n");
    assertSameVoltage(
        run(ModelFile.read(Files.write(folder.resolve("m.toml"), text.getBytes(encoding)))),
        run(ball()));
  }

  @Test
  void aValueInAnotherUnitKeepsAllItsDigits() {
    String toml =
        """
        format = 1
        [parameters]
        g = "56.122506687870714 mS/cm2"
        [[cell]]
        sections = [{ name = "soma", length = 10, diameter = 10 }]
        paint = [{ region = "all", mechanism = "pas", g = "g" }]
        [run]
        duration = 1
        """;
    ModelFile file = ModelFile.parse(toml, Path.of("."), ModelOptions.defaults());
    assertThat(file.model().value("g")).isEqualTo(0.056122506687870714);
  }
}
